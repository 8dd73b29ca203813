#pragma once

#include "build/parts/whole_text.hpp"

namespace psidx::detail {

/// Takes the samples anew, at each multiple of `spacing`, by walking from each old one as far as the new ones
/// before it. Advances the progress by `cost::walking` a position. Memory: eight bytes for each new sample,
/// and a `RowSet`.
void resample(Part& part, u64 spacing, const WholeText& whole);

}  // namespace psidx::detail
