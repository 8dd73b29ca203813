#include "psidx/search/maximal_matches.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "base/parallel.hpp"
#include "queries/mem/match_finder.hpp"
#include "queries/mem/rewritten_query.hpp"
#include "search/options/pattern_check.hpp"

namespace psidx {
namespace {

using detail::u64;

PatternChecker checker_of_queries(const Index& index, const MaximalMatchOptions& options) {
  return PatternChecker(index, {.strand = options.strand,
                                .strict = options.strict,
                                .on_notice = options.on_notice,
                                .skip_bad = options.skip_bad,
                                .raw_bytes = options.raw_bytes});
}

/// The shares of the queries in `task`.
void find_shares(const detail::MatchFinder& finder, Index::Patterns queries, std::span<const u64> skipped,
                 detail::Range task, std::vector<QueryShare>& shares) {
  std::vector<u64> skipped_here;
  for (u64 query = task.begin; query < task.end; ++query) {
    if (std::ranges::binary_search(skipped, query)) skipped_here.push_back(query - task.begin);
  }
  shares.clear();
  u64 key = UINT64_MAX;
  u64 reached = 0;
  // Matches come by start, and may overlap.
  for (const MaximalMatch& match : finder.find(queries.subspan(task.begin, task.size()), skipped_here)) {
    if (match.query != key) {
      key = match.query;
      reached = 0;
      const u64 query = task.begin + finder.query_of(key);
      shares.push_back({query, finder.group_of(key), 0, queries[query].size()});
    }
    shares.back().copied += match.end - std::max(match.start, reached);
    reached = match.end;
  }
}

}  // namespace

// The counts are whole: a stretch that is maximal overall is maximal wherever it occurs.
void keep_maximal(std::vector<MaximalMatch>& matches) {
  std::ranges::sort(matches, [](const MaximalMatch& left, const MaximalMatch& right) {
    return std::tie(left.query, left.start, right.end) < std::tie(right.query, right.start, left.end);
  });
  std::size_t kept = 0;
  for (const MaximalMatch& match : matches) {
    if (kept == 0 || matches[kept - 1].query != match.query || matches[kept - 1].end < match.end) {
      matches[kept++] = match;
    } else if (MaximalMatch& last = matches[kept - 1]; last.start == match.start && last.end == match.end) {
      last.count += match.count;
    }
  }
  matches.resize(kept);
}

std::vector<MaximalMatch> maximal_matches(const Index& index, Index::Patterns queries,
                                          const MaximalMatchOptions& options) {
  PatternChecker checker = checker_of_queries(index, options);
  std::vector<MaximalMatch> matches = maximal_matches(index, queries, {}, checker, options);
  checker.report();
  return matches;
}

std::vector<MaximalMatch> maximal_matches(const Index& index, Index::Patterns queries, Index::Patterns labels,
                                          PatternChecker& checker, const MaximalMatchOptions& options) {
  if (detail::needs_check(index)) {
    // Each symbol takes a few steps, and an item of work is two dozen.
    u64 items = 0;
    for (const std::string_view query : queries) items += 1 + query.size() / 8;
    detail::Handle::unchecked(index).expect_work(items);
    const auto search_unchecked = [&](const Index& unchecked, const MaximalMatchOptions& given) {
      return maximal_matches(unchecked, queries, labels, checker, given);
    };
    return detail::checked_call(index, search_unchecked, options);
  }
  const detail::MatchFinder finder(detail::Handle::collection(index), options);
  detail::PatternCheck& check = checker.inner();
  const Index::Patterns checked = check.check_queries(queries, labels);
  std::vector<MaximalMatch> matches = finder.find(checked, check.skipped());

  std::map<u64, detail::RewrittenQuery> rewritten;
  for (MaximalMatch& match : matches) {
    if (checked[match.query].data() == queries[match.query].data()) continue;
    if (!rewritten.contains(match.query)) rewritten.emplace(match.query, check.parse(queries[match.query]));
    rewritten.at(match.query).place(match);
  }
  if (rewritten.empty()) return matches;
  std::ranges::sort(matches, {},
                    [](const MaximalMatch& match) { return std::pair(match.query, match.start); });
  return matches;
}

void shares_by(Grouping grouping, const Index& index, Index::Patterns queries,
               const MaximalMatchOptions& options,
               const std::function<void(std::span<const QueryShare>)>& handler) {
  struct Job {
    detail::Range task;
    std::vector<QueryShare> shares;
  };
  MaximalMatchOptions with_whole = options;
  with_whole.keep_whole = true;
  const detail::Collection& collection = detail::Handle::collection(index);
  const detail::MatchFinder finder(collection, with_whole, grouping);
  PatternChecker checker = checker_of_queries(index, options);
  detail::PatternCheck& check = checker.inner();
  const Index::Patterns checked = check.check_queries(queries, {});
  checker.report();
  collection.expect_work(checked.size());

  const std::vector<detail::Range> tasks = detail::query_tasks(checked);
  auto next = tasks.begin();
  detail::run_in_order<Job>(
      options.threads,
      [&](Job& job) {
        if (next == tasks.end()) return false;
        job.task = *next++;
        return true;
      },
      [&](Job& job) { find_shares(finder, checked, check.skipped(), job.task, job.shares); },
      [&](const Job& job) {
        if (!job.shares.empty()) handler(job.shares);
      });
}

}  // namespace psidx
