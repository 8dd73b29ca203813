#include "search/context/context.hpp"

#include "index/records/letters.hpp"
#include "index/shard/rna.hpp"
#include "search/context/row_context.hpp"

namespace psidx::detail {
namespace {

bool are_read_from_rows(const Shard& shard, std::span<const Window> windows) {
  // One long walk cannot hide the memory's latency, as the many short ones between samples do.
  const u64 longest = 16 * shard.csa.samples().effective_spacing();
  return !shard.has_copy() && std::ranges::all_of(windows, [&](const Window& window) {
    return window.row && window.whole.size() <= longest;
  });
}

void read_from_rows(const Shard& shard, std::span<const Window> windows, char* out) {
  std::vector<RowContext> wanted;
  wanted.reserve(windows.size());
  for (const Window& window : windows) {
    const auto before = static_cast<u32>(window.match.begin - window.whole.begin);
    const bool is_known = window.exact_pattern.size() == window.match.size();
    const std::span<char> known(out + before, is_known ? window.match.size() : 0);
    copy_folded(window.exact_pattern.substr(0, known.size()), shard.content, known.data());
    if (window.reverse) reverse_complement(known);
    wanted.push_back({.row = window.row.value_or(0),
                      .position = window.match.begin,
                      .place = known.data(),
                      .before = before,
                      .after = static_cast<u32>(window.whole.size() - before),
                      .known = static_cast<u32>(known.size())});
    out += window.whole.size();
  }
  read_row_contexts(shard.csa, wanted);
}

/// Where the records start, in order, that are RNA and have a reversed window.
std::vector<u64> reversed_records_of_rna(const Shard& shard, std::span<const Window> windows) {
  if (shard.uracil.empty()) return {};
  std::vector<Range> records;
  for (const Window& window : windows) {
    if (window.reverse && (records.empty() || records.back() != window.record))
      records.push_back(window.record);
  }
  return starts_of_rna(shard, std::move(records));
}

}  // namespace

void read_windows(const Shard& shard, std::span<const Window> windows, std::span<char> out) {
  if (are_read_from_rows(shard, windows)) {
    read_from_rows(shard, windows, out.data());
  } else {
    std::vector<Range> stretches;
    stretches.reserve(windows.size());
    for (const Window& window : windows) stretches.push_back(window.whole);
    shard.read(stretches, out);
  }
  const std::vector<u64> rna = reversed_records_of_rna(shard, windows);
  for (const Window& window : windows) {
    const std::span<char> bytes = out.first(window.whole.size());
    shard.unfold(window.whole.begin, bytes);
    if (window.reverse) reverse_complement(bytes);
    if (window.reverse && std::ranges::binary_search(rna, window.record.begin)) to_uracil.apply(bytes);
    out = out.subspan(bytes.size());
  }
}

}  // namespace psidx::detail
