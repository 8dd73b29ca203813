/// A line of a list of sequences: a pattern, perhaps with a label and a comment.
#pragma once

#include <string_view>

#include "base/word.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

struct PatternLine {
  /// White space may part the blocks of a sequence as well as a label from it.
  enum class Doubt : u8 {
    none,
    label,          ///< As in "GATA GACCATGCA", the label could be the start of the sequence.
    prose,          ///< Its last word is spelled as a sequence is, but is written as words are.
    two_sequences,  ///< The pattern could be two, or a sequence and its name.
  };

  /// The line itself, if it has no other.
  std::string_view label;
  std::string_view pattern;
  Doubt doubt = Doubt::none;
};

/// `line` is trimmed, and is no comment. The views are into it.
PatternLine split_pattern_line(std::string_view line, Content content);

}  // namespace psidx::detail
