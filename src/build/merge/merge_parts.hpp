#pragma once

/// The union of two parts that are neighbours in the text, and sampled alike. The target is closed. The
/// progress advances as in `interleave.hpp`.
///
/// Time: a few cache misses for each row of the inserted part, and a sequential pass over both, all in
/// parallel. Memory: the two parts, a `RowSet`, and their union, whose Ψ takes the place of the target's if
/// both are plain. Before the union is made, a block also needs a `GapArray`.

#include "build/parts/text_spool.hpp"
#include "build/parts/whole_text.hpp"

namespace psidx::detail {

PartialCsa prepend_block(const PartialCsa& block, PartialCsa target, const TextSpool& text,
                         const WholeText& whole);
/// The inserted part is closed too.
PartialCsa append_part(PartialCsa target, const PartialCsa& inserted, const WholeText& whole);

/// Two parts' values, at their rows in the union.
RowValues merge_values(const RowValues& target, const RowValues& inserted, const RowSet& inserted_rows,
                       u64 largest_value);

/// Throws the error for a finished index whose checksums hold, but whose parts contradict each other.
[[noreturn]] void refuse_inconsistent_index();

}  // namespace psidx::detail
