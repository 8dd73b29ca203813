#pragma once

#include "base/progress_meter.hpp"
#include "construction/part.hpp"

namespace psidx::detail {

/// Takes the samples anew, at each multiple of `spacing`, by one parallel walk from the old ones. Advances
/// `progress` by the part's size. Memory: eight bytes for each new sample, and a `RowSet`.
void resample(Part& part, u64 spacing, const WholeText& whole, ProgressMeter& progress);

}  // namespace psidx::detail
