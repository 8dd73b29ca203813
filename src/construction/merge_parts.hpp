#pragma once

#include "base/progress_meter.hpp"
#include "construction/part.hpp"

namespace psidx::detail {

/// The union of two parts that are neighbours in the text, and sampled alike. The host is closed, and so is
/// the guest if it comes second. Advances `progress` by the guest's size.
///
/// Time: two cache misses or so for each row of the guest, and a sequential pass over both, all in parallel.
/// Memory: the two parts, their union, and a `RowSet`.
Part merge_parts(const Part& host, const Part& guest, const WholeText& whole, ProgressMeter& progress);

/// Throws the error for a finished index whose checksums hold, but whose parts contradict each other.
[[noreturn]] void refuse_inconsistent_index();

}  // namespace psidx::detail
