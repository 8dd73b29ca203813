#pragma once

#include "runs/strict_runs.hpp"

namespace psidx::detail {

/// `StrictRuns::narrow_along` for any layout: a few hundred strings side by side, a call of `narrow` a step.
void narrow_stepwise(const StrictRuns& permutation, std::span<Range> ranges,
                     std::span<const std::string_view> strings, const LabelsOfBytes& runs);

}  // namespace psidx::detail
