#pragma once

#include "construction/whole_text.hpp"

namespace psidx::detail {

/// The union of two parts that are neighbours in the text, and sampled alike. The host is closed, and so is
/// the guest if it comes second. Advances the progress as `interleave` does.
///
/// Time: two cache misses or so for each row of the guest, and a sequential pass over both, all in parallel.
/// Memory: the two parts, a `RowSet`, and their union, whose Ψ takes the place of the host's if both are
/// plain.
Part merge_parts(Part host, const Part& guest, const WholeText& whole);

/// Throws the error for a finished index whose checksums hold, but whose parts contradict each other.
[[noreturn]] void refuse_inconsistent_index();

}  // namespace psidx::detail
