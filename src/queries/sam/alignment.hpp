#pragma once

#include <string>
#include <string_view>

#include "search/pattern/spelling.hpp"

namespace psidx::detail {

/// An alignment of all of `letters` with all of `text`, with a byte for each column: M, I or D, as in a
/// CIGAR. It has the fewest edits, which are known to be `edits`; then the fewest gaps; and these lie as far
/// left as they can.
std::string align(std::string_view letters, std::string_view text, u32 edits, const Spelling& spelling);

/// Appends "3M1I" for "MMMI".
void append_cigar(std::string& out, std::string_view columns);

/// SAM's NM, as samtools counts it: a code matches only itself, and N nothing.
u64 sam_distance(std::string_view columns, std::string_view bases, std::string_view text);

}  // namespace psidx::detail
