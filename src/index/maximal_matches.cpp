#include "psidx/search/maximal_matches.hpp"

#include <algorithm>
#include <tuple>

#include "index/handle.hpp"
#include "match/matcher.hpp"
#include "match/matching_stretches.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace {

/// Sorts what the shards and strands found, sums the counts of equal stretches, and drops each that lies in
/// another. The counts are whole: a stretch that is maximal overall is maximal wherever it occurs.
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

}  // namespace

std::vector<MaximalMatch> maximal_matches(const Index& index, Index::Patterns queries,
                                          const MaximalMatchOptions& options) {
  if (options.min_length == 0) throw ArgumentError("the least length of a match must be 1 or more");

  // A query that occurs whole needs no more, however many shorter stretches another strand or shard has.
  const std::vector<std::uint64_t> counts =
      index.count_many(queries, {.strand = options.strand, .threads = options.threads});
  std::vector<MaximalMatch> matches;
  std::vector<std::string_view> others;
  std::vector<std::uint64_t> other_numbers;
  for (std::uint64_t query = 0; query < queries.size(); ++query) {
    if (queries[query].size() < options.min_length) continue;
    if (counts[query] > 0) {
      matches.push_back({query, 0, queries[query].size(), counts[query]});
    } else {
      others.push_back(queries[query]);
      other_numbers.push_back(query);
    }
  }

  const detail::Probes probes(others, index.content(), options.strand);
  for (const auto& member : detail::Handle::collection(index).members()) {
    for (const auto& found :
         find_stretches(member.shard.csa, probes.all(), options.min_length, options.threads)) {
      const detail::Match source = probes.match(found.query, {});
      const std::uint64_t length = others[source.pattern].size();
      matches.push_back({other_numbers[source.pattern], source.reverse ? length - found.end : found.start,
                         source.reverse ? length - found.start : found.end, found.count});
    }
    keep_maximal(matches);
  }
  return matches;
}

}  // namespace psidx
