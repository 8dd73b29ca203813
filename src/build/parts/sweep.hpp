#pragma once

/// Walking intervals of a part in any order, by a short walk from each sample and from each interval's end.
///
/// Ψ⁻¹ keeps the order of the rows that have one label. So walkers that are sorted by row stay sorted if each
/// step ends with a stable sort by label, and a step of them all reads Ψ from front to back, not at random.

#include <functional>
#include <vector>

#include "base/progress_meter.hpp"
#include "build/parts/partial_csa.hpp"

namespace psidx::detail {

struct Walker {
  u64 position : 44;
  u64 steps_left : 20;
  u64 row : 48;
  /// The symbol at the position, or `no_label` before the first step.
  u64 symbol : 16;
};

/// The positions at which the walkers start, and those that they reach, are each position once.
struct Sweep {
  /// May change the steps of some walkers that are about to start, or drop them.
  std::function<void(std::vector<Walker>&)> adjust;
  /// Sees each walker before its first step, and after every step.
  std::function<void(std::span<const Walker>)> visit;
  /// What each position advances the progress by.
  u64 cost = 0;
  /// The most memory for the walkers of a plain BWT. A compressed one has few at a time.
  u64 memory = 0;
};

/// Walks in parallel. The intervals, at least one, ascend. `ends` holds the position of each terminator of
/// the whole text.
void sweep_intervals(const PartialCsa& part, std::span<const u64> ends,
                     std::span<const TextInterval> intervals, const Sweep& sweep, ProgressMeter& progress);

}  // namespace psidx::detail
