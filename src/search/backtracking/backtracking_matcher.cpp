#include "search/backtracking/backtracking_matcher.hpp"

#include "search/backtracking/backtracking_search.hpp"
#include "search/matcher/strand_probes.hpp"

namespace psidx::detail {
namespace {

constexpr std::size_t matches_at_once = 4096;
/// Under a limit, a pattern with more rows than this is searched for alone, so that few matches are held.
constexpr u64 most_held_rows = 4096;

}  // namespace

BacktrackingMatcher::BacktrackingMatcher(Strand strand, Spelling spelling, Tolerance tolerance, Cutoff cutoff)
    : strand_(strand), spelling_(std::move(spelling)), tolerance_(std::move(tolerance)), cutoff_(cutoff) {}

u64 BacktrackingMatcher::patterns_per_task() const {
  constexpr std::array<u64, max_budget + 1> by_budget{1024, 256, 128, 32, 8, 4, 2};
  return by_budget[tolerance_.errors];
}

void BacktrackingMatcher::match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
                                const MatchSink& sink) const {
  if (cutoff_ == Cutoff::any || enough >= 2 * shard.csa.size() || patterns.size() == 1) {
    stream(shard, patterns, 0, enough, sink);
    return;
  }
  // Which matches come first depends on the batch. So a pattern that has too many starts again, alone.
  const u64 most = std::min(enough, most_held_rows);
  std::vector<Match> held;
  stream(shard, patterns, 0, most,
         [&](std::span<const Match> matches) { held.insert(held.end(), matches.begin(), matches.end()); });
  std::vector<u64> counts(patterns.size());
  for (const Match& match : held) counts[match.pattern] += match.rows.size();
  std::erase_if(held, [&](const Match& match) { return counts[match.pattern] > most; });
  sink(held);
  for (u32 pattern = 0; pattern < patterns.size(); ++pattern) {
    if (counts[pattern] > most) stream(shard, patterns.subspan(pattern, 1), pattern, enough, sink);
  }
}

void BacktrackingMatcher::stream(const Shard& shard, std::span<const std::string_view> patterns,
                                 u32 first_pattern, u64 enough, const MatchSink& sink) const {
  const StrandProbes probes(patterns, shard.content, strand_, tolerance_);
  const LetterTable letters(shard.csa, spelling_, probes.strands().all());
  std::vector<u64> counts(patterns.size());
  std::vector<Match> matches;
  find_by_backtracking(shard.csa, letters, probes.all(), tolerance_.errors,
                       [&](u32 probe, RowRange rows, u32 mismatches) {
                         Match match = probes.strands().match(probe, rows, static_cast<u8>(mismatches));
                         u64& count = counts[match.pattern];
                         if (count > enough) return false;
                         count += rows.size();
                         match.pattern += first_pattern;
                         matches.push_back(match);
                         if (matches.size() == matches_at_once) {
                           sink(matches);
                           matches.clear();
                         }
                         return count <= enough;
                       });
  sink(matches);
}

}  // namespace psidx::detail
