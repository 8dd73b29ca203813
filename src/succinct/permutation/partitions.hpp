#pragma once

/// The ways to take a plain permutation apart, other than into ascending runs.

#include <vector>

#include "succinct/layout/plain_runs.hpp"

namespace psidx::detail {

/// Each throws an InputError that names the first value at fault.
void check_function(std::span<const u64> values);
void check_permutation(std::span<const u64> values);

/// Stretches that ascend or descend: the fewest there can be, unless `keep_strict_runs` moves a cut so that
/// it splits no strict run of either direction.
std::vector<u64> monotone_run_lengths(std::span<const u64> values, bool keep_strict_runs = false);

/// A partition of the positions into subsequences that ascend or descend.
struct Shuffle {
  std::vector<u32> labels;
  std::vector<bool> descends;

  [[nodiscard]] u64 count() const { return descends.size(); }
  [[nodiscard]] std::vector<u64> lengths() const { return count_labels(labels, count()); }
};

/// The greedy partition into the fewest upsequences, in O(n (1 + H)) time.
Shuffle upsequences(std::span<const u64> values);

/// Few monotone subsequences, in O(n log n) time: never more than the fewest that all ascend or all descend,
/// and at most k (1 + ln n) if k ≤ 32 would do. The fewest are NP-hard to find, so it takes out a longest one
/// while that is a 32nd of what remains, and deals the rest greedily in one direction.
Shuffle monotone_sequences(std::span<const u64> values);

/// The cycles in canonical order: each from its least element, and those ascending.
struct CycleList {
  /// Of any function; what lies on no cycle is left out.
  explicit CycleList(std::span<const u64> values);

  std::vector<u64> elements;
  /// Where each cycle starts in `elements`, and then their number.
  std::vector<u64> starts;
};

}  // namespace psidx::detail
