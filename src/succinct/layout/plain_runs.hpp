#pragma once

/// The runs and strict runs of a permutation that is given as a plain array.

#include <vector>

#include "base/word.hpp"

namespace psidx::detail {

/// The entropy, in bits an element, of parts of these sizes.
double entropy(std::span<const u64> lengths);

/// How often each label below `count` occurs.
std::vector<u64> count_labels(std::span<const u32> labels, u64 count);

/// The lengths of the ascending runs, of which one starts at each of the sorted `cuts`.
std::vector<u64> run_lengths(std::span<const u64> values, std::span<const u64> cuts = {});
/// For each value, the run that holds it.
std::vector<u32> run_labels(std::span<const u64> values, std::span<const u64> lengths);

/// The strict runs, none of which crosses the end of a run.
struct StrictPartition {
  StrictPartition(std::span<const u64> values, std::span<const u64> run_lengths);

  /// Their first positions, and then the size.
  std::vector<u64> starts;
  /// How many of them each run holds: the paper's HRuns.
  std::vector<u64> per_run;
};

}  // namespace psidx::detail
