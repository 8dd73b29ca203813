#include "search/exact/exact_matcher.hpp"

#include "search/exact/exact_search.hpp"

namespace psidx::detail {

void ExactMatcher::match(const Shard& shard, std::span<const std::string_view> patterns, u64 /*enough*/,
                         const MatchSink& sink) const {
  const Probes probes(patterns, shard.content, strand_);
  std::vector<RowRange> rows(probes.all().size());
  find_exactly(shard, probes.all(), rows);
  std::vector<Match> matches(rows.size());
  u64 count = 0;
  for (u64 probe = 0; probe < rows.size(); ++probe) {
    matches[count] = probes.match(probe, rows[probe]);
    count += rows[probe].empty() ? 0 : 1;
  }
  sink(std::span(matches).first(count));
}

}  // namespace psidx::detail
