#pragma once

/// The union of two parts that are neighbours in the text, and sampled alike. The host is closed. The
/// progress advances as in `interleave.hpp`.
///
/// Time: a few cache misses for each row of the guest, and a sequential pass over both, all in parallel.
/// Memory: the two parts, a `RowSet`, and their union, whose Ψ takes the place of the host's if both are
/// plain. Before the union is made, a block also needs a `RankTally`.

#include "build/parts/text_spool.hpp"
#include "build/parts/whole_text.hpp"

namespace psidx::detail {

Part prepend_block(const Part& block, Part host, const TextSpool& text, const WholeText& whole);
/// The guest is closed too.
Part append_part(Part host, const Part& guest, const WholeText& whole);

/// Two parts' values, at their rows in the union.
RowValues merge_values(const RowValues& host, const RowValues& guest, const RowSet& guest_rows,
                       u64 largest_value);

/// Throws the error for a finished index whose checksums hold, but whose parts contradict each other.
[[noreturn]] void refuse_inconsistent_index();

}  // namespace psidx::detail
