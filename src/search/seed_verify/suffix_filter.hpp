/// How a pattern with a budget of K errors is split into searches that, between them, pass every site.
///
/// This is the suffix filter of Kärkkäinen and Na (ALENEX 2007), mirrored, since the index reads leftward.
/// The pattern is cut into K + 1 pieces. Search s starts at the end of piece s, and gains an error with each
/// piece:
///
///     piece                0    ...    s - 2    s - 1    s
///     errors so far, up to s    ...    2        1        0
///
/// Some search passes any site. Give each piece a score of one, less its errors, and take the first s at
/// which the sum from the left is 1: every run of pieces that ends there has a positive score. The cuts may
/// lie anywhere, and pieces may be empty, so they are put where an estimate of the work is least.
#pragma once

#include <unordered_map>
#include <vector>

#include "index/shard/shard.hpp"
#include "search/pattern/tolerance.hpp"

namespace psidx::detail {

struct SuffixFilter {
  /// Where each piece ends. The last may end before the probe does.
  std::vector<u64> ends;
  /// The piece of each letter.
  std::vector<u8> pieces;
  /// For each position, where the run of letters before it starts that match only themselves.
  std::vector<u64> literal_from;
  /// The estimate, in leftward steps.
  double cost = 0;

  /// Without gaps, a site is left to the search at which its score first sums to 1, so that it is found once.
  /// It has as many errors there as that search's number, and a search stands for those that start where it
  /// does.
  [[nodiscard]] u32 fewest_errors(u32 search) const {
    while (search > 0 && ends[search - 1] == ends[search]) --search;
    return search;
  }

  /// Of the searches that start at one place, the last allows all that the others do.
  [[nodiscard]] bool is_needed(u64 search) const {
    return search + 1 == ends.size() || ends[search] != ends[search + 1];
  }
};

/// What it costs, in leftward steps, to check a place against the text, and to check all of them.
double candidate_cost(const Shard& shard, u64 probe_size);
double scan_cost(const Shard& shard);

/// Plans searches as if the text were random, and remembers the plans. The hits do not depend on them.
class SuffixFilterPlanner {
 public:
  SuffixFilterPlanner(const Shard& shard, const LetterTable& letters, const Tolerance& tolerance)
      : shard_(&shard),
        letters_(&letters),
        comparer_(shard.csa.alphabet(), letters),
        tolerance_(&tolerance) {}

  /// The plan lasts as long as the planner.
  const SuffixFilter& plan(const StrandProbe& probe);

 private:
  [[nodiscard]] double share(char letter) const;
  [[nodiscard]] std::vector<u64> even_cuts(const StrandProbe& probe, u64 size) const;
  void stop_before_wildcards(const StrandProbe& probe, SuffixFilter& filter) const;
  [[nodiscard]] double estimate_cost(const StrandProbe& probe, const SuffixFilter& filter) const;
  [[nodiscard]] double estimate_cost(const StrandProbe& probe, const SuffixFilter& filter, u32 search) const;
  void improve(const StrandProbe& probe, SuffixFilter& filter) const;

  const Shard* shard_;
  const LetterTable* letters_;
  Comparer comparer_;
  const Tolerance* tolerance_;
  std::string outline_;
  std::unordered_map<std::string, SuffixFilter> plans_;
};

}  // namespace psidx::detail
