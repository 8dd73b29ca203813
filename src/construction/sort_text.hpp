#pragma once

#include <functional>

#include "base/progress_meter.hpp"
#include "construction/part.hpp"
#include "construction/text_spool.hpp"

namespace psidx::detail {

/// Blocks that are sorted at the same time.
struct Round {
  u64 block_count = 1;
  /// The most that each may weigh.
  u64 block_weight = 1;
};

/// Plans the next round from what is sorted so far, which at first is empty, and the weight of the rest.
using RoundPlanner = std::function<Round(const Part& sorted, u64 weight_left)>;

/// A stretch's weight: the most bytes that a CodedBlock takes for it, but for rare letters' second bytes.
u64 weight_of(Range stretch, std::span<const u64> ends);

/// Sorting a symbol takes about three times as long as merging it.
inline constexpr u64 progress_per_symbol = 4;

/// Sorts all the text that the spool holds, which is not empty: a round of blocks at a time, each merged into
/// what lies to its right. Advances `progress` by `progress_per_symbol` times the text's size.
Part sort_text(const TextSpool& text, const WholeText& whole, u64 spacing, const RoundPlanner& plan,
               ProgressMeter& progress);

}  // namespace psidx::detail
