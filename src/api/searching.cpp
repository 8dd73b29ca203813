// The members of Index that search.

#include <algorithm>

#include "api/checked_call.hpp"
#include "psidx/index/index.hpp"
#include "search/hits/query.hpp"
#include "search/options/matcher_choice.hpp"
#include "search/options/pattern_check.hpp"

namespace psidx {
namespace {

using detail::Collection;
using detail::PatternCheck;
using detail::Query;
using detail::Spelling;
using detail::u64;

/// Calls `search(query, patterns, first)` for each part of the batch that `check` gave last. `first` is the
/// part's place in the batch.
template <class Search>
void search_checked(const Collection& collection, const SearchOptions& options, const PatternCheck& check,
                    Index::Patterns checked, Search search) {
  check.for_each_part(checked, options, [&](u64 first, Index::Patterns patterns, const Spelling& spelling) {
    search(Query(collection, *matcher_for(collection, options, spelling), options,
                 count_levels_for(collection, options, spelling)),
           patterns, first);
  });
}

template <class Search>
void check_and_search(const Collection& collection, const SearchOptions& options, Index::Patterns patterns,
                      Search search) {
  PatternCheck check(collection, options);
  const Index::Patterns checked = check.check(patterns);
  check.report();
  search_checked(collection, options, check, checked, search);
}

/// Hits or counts of a part of a batch, with their patterns numbered as in the whole.
template <class Result>
std::span<const Result> renumbered(std::span<const Result> results, u64 first, std::vector<Result>& room) {
  if (first == 0) return results;
  room.assign(results.begin(), results.end());
  for (Result& result : room) result.pattern += first;
  return room;
}

/// `count_many` has several forms, so it has no address to give to `checked_call`.
constexpr auto any_count_many = [](const Index& index, auto&&... arguments) {
  return index.count_many(arguments...);
};

}  // namespace

std::uint64_t Index::count(std::string_view pattern, const SearchOptions& options) const {
  return count_many({&pattern, 1}, options).front();
}

std::vector<std::uint64_t> Index::count_many(Patterns patterns, const SearchOptions& options) const {
  if (detail::needs_check(*this)) return detail::checked_call(*this, any_count_many, patterns, options);
  std::vector<u64> counts;
  check_and_search(*collection_, options, patterns, [&](const Query& query, Patterns part, u64 first) {
    std::vector<u64> more = query.count(part);
    if (first == 0) {
      counts = std::move(more);
    } else {
      counts.resize(first);
      counts.insert(counts.end(), more.begin(), more.end());
    }
  });
  return counts;
}

void Index::count_many(PatternReader& patterns, const SearchOptions& options,
                       const CountHandler& handler) const {
  PatternChecker checker(*this, options);
  count_many(patterns, checker, options, handler);
  checker.report();
}

void Index::count_many(PatternReader& patterns, PatternChecker& checker, const SearchOptions& options,
                       const CountHandler& handler) const {
  if (detail::needs_check(*this))
    return detail::checked_call(*this, any_count_many, patterns, checker, options, handler);
  PatternCheck& check = checker.inner();
  const Spelling letters(content(), options);
  const auto matcher = matcher_for(*collection_, options, letters);
  const Query plain_query(*collection_, *matcher, options, count_levels_for(*collection_, options, letters));
  // One matcher serves the stream until a batch has classes or blanks. That batch is counted apart.
  for (;;) {
    Patterns apart;
    const auto next_batch = [&](Patterns& labels, Patterns& batch) {
      if (!apart.empty() || !patterns.next()) return false;
      const Patterns checked = check.check(patterns.patterns(), patterns.labels(), patterns.has_reads());
      labels = patterns.labels();
      (check.is_all_letters() ? batch : apart) = checked;
      return apart.empty();
    };
    plain_query.count(next_batch, handler);
    if (apart.empty()) return;
    std::vector<u64> counts;
    search_checked(*collection_, options, check, apart, [&](const Query& query, Patterns part, u64 first) {
      for (const u64 count : query.count(part)) {
        if (!std::ranges::binary_search(check.skipped(), first++)) counts.push_back(count);
      }
    });
    handler(checker.without_skipped(patterns.labels()), counts);
  }
}

void Index::count_by_record(Patterns patterns, const SearchOptions& options,
                            const RecordCountHandler& handler) const {
  if (detail::needs_check(*this))
    return detail::checked_call(*this, &Index::count_by_record, patterns, options, handler);
  std::vector<RecordCount> room;
  check_and_search(*collection_, options, patterns, [&](const Query& query, Patterns part, u64 first) {
    query.count_by_record(
        part, [&](std::span<const RecordCount> counts) { handler(renumbered(counts, first, room)); });
  });
}

std::vector<Hit> Index::locate(std::string_view pattern, const SearchOptions& options) const {
  SearchOptions hits_only = options;
  hits_only.context.reset();
  std::vector<Hit> hits;
  locate_many({&pattern, 1}, hits_only,
              [&](const HitBatch& batch) { hits.insert(hits.end(), batch.hits.begin(), batch.hits.end()); });
  return hits;
}

std::uint64_t Index::locate_many(Patterns patterns, const SearchOptions& options,
                                 const HitHandler& handler) const {
  if (detail::needs_check(*this))
    return detail::checked_call(*this, &Index::locate_many, patterns, options, handler);
  u64 patterns_cut = 0;
  std::vector<Hit> room;
  check_and_search(*collection_, options, patterns, [&](const Query& query, Patterns part, u64 first) {
    patterns_cut += query.locate(part, [&](HitBatch batch) {
      batch.hits = renumbered(batch.hits, first, room);
      handler(batch);
    });
  });
  return patterns_cut;
}

}  // namespace psidx
