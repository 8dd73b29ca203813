#pragma once

/// The interleave vector of two neighbouring parts: which rows of their union are those of the inserted one.
/// The other, the target, is closed. The progress advances by `cost::merging` for each inserted row.
///
/// An inserted suffix's row in the union is its own row plus its rank among the target's suffixes, and a step
/// of backward search in the target takes that rank one position left. A segment starts with all the target's
/// rows as its range, and knows its rank once the range is empty, or a string has ended. What it passed
/// before that is passed again, from the rank at which the segment to its right arrived.
///
/// Within a long repeat that the target has too, such as millions of N, the range never becomes empty. There
/// a second pass shows how each segment hands its rank on, and only one in which the number of copies changes
/// waits for its neighbour. So no position is passed more than three times, and repeats cost linear time.

#include "build/parts/whole_text.hpp"

namespace psidx::detail {

/// For a block of text that the target follows. No Ψ of the block is needed, since the ranks alone tell the
/// rows.
RowSet interleave_text(const TextSpool& text, Range block, const PartialCsa& target, const WholeText& whole);
/// For a closed part that comes after the target. Its Ψ⁻¹ gives the text, and with it the inserted part's own
/// rows.
RowSet interleave_part(const PartialCsa& target, const PartialCsa& part, const WholeText& whole);

}  // namespace psidx::detail
