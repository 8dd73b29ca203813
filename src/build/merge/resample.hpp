#pragma once

#include "build/merge/kept_rows.hpp"
#include "build/parts/whole_text.hpp"
#include "index/csa/csa.hpp"

namespace psidx::detail {

/// The samples of a finished index that lie at the multiples of its spacing, as a part holds them.
RowValues regular_samples(const Csa& csa);

/// Takes the samples anew, at each multiple of `spacing`, by walking from each old one as far as the new ones
/// before it. Those walks take half the spacing on average, and nearly all of it if the text has moved by
/// just over a multiple. Advances the progress by `cost::walking` a position. Memory: eight bytes for each
/// new sample, and a `RowSet`.
void resample(PartialCsa& part, u64 spacing, const WholeText& whole);

/// The same samples for the strings that are kept of a finished index, put end to end from `position` on.
/// Each is looked up by itself, which is quicker than the walks where the index has a `Phi`.
RowValues look_up_samples(const Csa& csa, const KeptRows& kept, u64 position, u64 spacing,
                          const WholeText& whole);

}  // namespace psidx::detail
