#pragma once

/// Sorting text over a small alphabet, such as DNA, with half the work for libdivsufsort.
///
/// Only the even suffixes (see `PairText`) are sorted, as those of a text half as long. An odd suffix is a
/// symbol before an even one, so one pass puts the odd ones in order too. Backward search by pairs then ranks
/// them among the even ones, as when a block is merged, at half the cost of sorting them. The idea is from
/// Hon, Sadakane and Sung, "Breaking a Time-and-Space Barrier in Constructing Full-Text Indices" (2003).

#include "build/parts/whole_text.hpp"

namespace psidx::detail {

/// Sorts all the text that the spool holds, whose pairs go in plain blocks of this capacity. It frees the
/// text early, unless it is to keep it. The alphabet and the spacing are as `PairText` wants them.
PartialCsa sort_by_pairs(TextSpool& text, bool keeps_text, const WholeText& whole, u64 spacing,
                         u64 block_capacity);

}  // namespace psidx::detail
