#pragma once

#include <string>

#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

/// What a character does in a word. Files hold these numbers.
enum class Role : u8 {
  separator,
  letter,
  mark,
  /// A letter of a script that puts no spaces between words.
  unspaced_letter,
};

/// By the Unicode of the utf8proc that psidx runs with. `code` may be `Character::invalid`.
Role current_role(u32 code);

/// The roles and the case folding of all characters, as one version of Unicode has them.
///
/// Each version assigns new letters and cases. A file that keeps the table with which its text was split has
/// its phrases split alike by any psidx, older or newer.
///
/// Space: 12 KB.
class CharacterTable {
 public:
  static const CharacterTable& current();

  [[nodiscard]] Role role(u32 code) const;
  [[nodiscard]] std::u32string folded(u32 code) const;

  void fields(Archive& archive);

 private:
  /// Where each stretch of one role starts, times four, plus the role.
  PackedInts stretches_;
  /// Pairs, in the order of the first. A character that folds to several is in as many.
  PackedInts unfolded_;
  PackedInts folded_;
};

}  // namespace psidx::detail
