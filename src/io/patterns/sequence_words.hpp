#pragma once

#include <span>
#include <string_view>

#include "psidx/index/records.hpp"

namespace psidx::detail {

/// A part of a pasted sequence that spaces or dashes set apart.
struct SequenceWord {
  std::string_view typed;
  bool is_before_dash = false;
};

/// The first word that may be a name or a dye, though it is spelled in letters of the sequence, as in
/// T7 GGATCG, DIG-GACCAT and MKWV-AMC. Empty if there is none.
std::string_view first_doubtful_word(std::span<const SequenceWord> words, Content content);

/// The `F:` or `Reverse:` that papers put before a primer, if `typed` starts with one.
std::string_view leading_side_label(std::string_view typed);

}  // namespace psidx::detail
