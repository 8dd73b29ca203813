/// What a cell of a table of patterns, or a word of a list, looks like.
#pragma once

#include <cstddef>
#include <string_view>

#include "base/word.hpp"
#include "psidx/index/records.hpp"
#include "psidx/input/pattern_file_options.hpp"

namespace psidx::detail {

constexpr Content content_of(const PatternFileOptions& options) {
  return !options.sequences ? Content::text : options.protein ? Content::protein : Content::dna;
}

/// How much a cell looks like a sequence.
enum class Likeness : u8 {
  none,
  possible,  ///< A short one, or a name such as GATA.
  flawed,    ///< It holds a stretch of sequence, but the grammar refuses the whole.
  likely,
};

Likeness likeness_to_sequence(std::string_view cell, Content content);

/// How many bytes are A, C, G, T, U or N, in either case.
std::size_t count_bases(std::string_view text);

/// "Strand" and "Batch" are spelled in IUPAC codes, but nobody writes a sequence so.
bool is_capitalised_word(std::string_view text);

/// Whether a line of sequences is a comment. "#1" is a label.
bool is_comment_line(std::string_view line);

/// Whether a cell is capitals that are mostly bases, as a short sequence with a slip is. So are some genes'
/// names.
bool is_mostly_bases(std::string_view cell);

}  // namespace psidx::detail
