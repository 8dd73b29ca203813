#pragma once

#include "construction/whole_text.hpp"

namespace psidx::detail {

/// Which rows of the union of two neighbouring parts are the guest's. The host is closed, and so is the guest
/// if it comes second. Advances the progress by `cost::merging` for each of the guest's rows.
///
/// A guest suffix's row in the union is its own row plus its rank among the host's suffixes. A step left
/// takes the one by the guest's Ψ⁻¹, and the other by a step of backward search in the host. A leg starts
/// with all the host's rows as its range, and knows its rank once the range is empty, or a string has ended.
/// What it passed before that is walked again, from the rank at which the leg to its right arrived. Within a
/// long stretch that also occurs in the host, a second walk shows how each leg passes its rank on. So no
/// position is walked more than three times.
RowSet interleave(const Part& host, const Part& guest, const WholeText& whole);

}  // namespace psidx::detail
