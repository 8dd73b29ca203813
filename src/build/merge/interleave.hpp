#pragma once

/// Which rows of the union of two neighbouring parts are the guest's. The host is closed. The progress
/// advances by `cost::merging` for each of the guest's rows.
///
/// A guest suffix's row in the union is its own row plus its rank among the host's suffixes, and a step of
/// backward search in the host takes that rank one position left. A leg starts with all the host's rows as
/// its range, and knows its rank once the range is empty, or a string has ended. What it passed before that
/// is passed again, from the rank at which the leg to its right arrived. Within a long stretch that also
/// occurs in the host, a second pass shows how each leg hands its rank on. So no position is passed more than
/// three times.

#include "build/parts/whole_text.hpp"

namespace psidx::detail {

/// For a block of text that the host follows. No Ψ of the block is needed, since the ranks alone tell the
/// rows.
RowSet interleave_text(const TextSpool& text, Range block, const Part& host, const WholeText& whole);
/// For a closed part that comes after the host. Its Ψ⁻¹ gives the text, and with it the guest's own rows.
RowSet interleave_part(const Part& host, const Part& part, const WholeText& whole);

}  // namespace psidx::detail
