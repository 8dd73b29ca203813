#include <algorithm>
#include <new>

#include "api/handle.hpp"
#include "fuzz/damage.hpp"
#include "fuzz/samples.hpp"
#include "fuzz/targets.hpp"
#include "psidx/error.hpp"
#include "psidx/index/suffix_array.hpp"
#include "psidx/search/grep.hpp"
#include "psidx/search/maximal_matches.hpp"

namespace psidx::fuzz {
namespace {

using Patterns = std::vector<std::string_view>;

/// A small file may truly stand for a huge text, so no query asks for more than this many of anything.
constexpr std::uint64_t most = 200;

void read_records(const Index& index) {
  attempt([&] { return index.info(); });
  attempt([&] { return index.records(0, most); });
  attempt([&] { return index.region("r1~2:2-9"); });
  for (const std::uint64_t record : {std::uint64_t{0}, index.record_count() / 2, index.record_count() - 1}) {
    attempt([&] { return index.find_record(index.name(record)); });
    attempt([&] {
      const std::uint64_t middle = index.length(record) / 4;
      return index.extract(
          {record, middle, std::min(index.length(record), middle + most), index.content() == Content::dna});
    });
  }
}

void search(const Index& index, const Patterns& patterns) {
  const SearchOptions exact{.max_hits = most, .context = Flanks{5, 5}, .threads = 1};
  const SearchOptions inexact{.mismatches = 1, .ignore_case = true, .max_hits = 5, .threads = 1};
  attempt([&] { return index.locate_many(patterns, exact, [](const HitBatch&) {}); });
  attempt([&] { return index.locate(patterns.front(), inexact); });
  attempt([&] { return maximal_matches(index, patterns, {.min_length = 3, .threads = 1}); });
  attempt([&] {
    const Patterns rare{patterns.front(), patterns.back()};
    if (std::ranges::max(index.count_many(rare, exact)) > most) return;
    index.count_by_record(rare, exact, [](std::span<const RecordCount>) {});
    if (index.content() != Content::text || index.info().symbols > 100'000) return;
    grep(index, std::span(rare).first(1), {.before = 1, .after = 1, .threads = 1}, [](const GrepLine&) {});
  });
}

void walk(const Index& index) {
  const SuffixArray array(index);
  for (const std::uint64_t at : {std::uint64_t{0}, array.size() / 3, array.size() - 1}) {
    attempt([&] { return array.sa(at) + array.isa(at); });
    attempt([&] { return array.psi(at) + array.psi_inverse(at); });
  }
}

}  // namespace

detail::StoredFile open_on_heap(std::string_view file) {
  constexpr std::align_val_t alignment{detail::cache_line};
  const std::shared_ptr<void> memory(::operator new(file.size(), alignment),
                                     [](void* start) { ::operator delete(start, alignment); });
  file.copy(static_cast<char*>(memory.get()), file.size());
  return {{memory, static_cast<const std::byte*>(memory.get()), file.size()}, "sample"};
}

void query(const Index& index, const std::vector<std::string>& patterns) {
  read_records(index);
  search(index, Patterns(patterns.begin(), patterns.end()));
  attempt([&] { walk(index); });
}

namespace {

/// The first byte picks a sample file, and the rest is damage to it, as `damaged` reads it.
void stored_files(std::string_view input) {
  if (input.empty()) return;
  const Sample& sample = picked(samples(), input);
  attempt([&] {
    query(detail::Handle::index(detail::Collection(open_on_heap(damaged(sample.file, input.substr(1))))),
          sample.patterns);
  });
}

const Target stored_files_target("stored_files", stored_files);

}  // namespace
}  // namespace psidx::fuzz
