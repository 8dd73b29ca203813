#pragma once

#include <functional>
#include <span>

#include "search/backtracking/search_plan.hpp"

namespace psidx::detail {

/// Takes rows at which a pattern matches. Returns whether it wants more of that pattern.
using RowSink = std::function<bool(u32 pattern, RowRange rows, u32 mismatches)>;

/// Finds the rows at which patterns match with at most `budget` substitutions, on the calling thread. See
/// search_plan.hpp for the method.
///
/// Each such row is reported once. Their order, and how they are cut into ranges, depend on the whole batch.
/// The search goes depth first, so its memory does not grow with the number of hits. No pattern is empty.
void find_by_backtracking(const Csa& csa, const LetterTable& letters, std::span<const StrandProbe> patterns,
                          u32 budget, const RowSink& sink);

}  // namespace psidx::detail
