#pragma once

/// Classes of characters, with the meaning that they have in any script.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/word.hpp"

namespace psidx::detail {

/// `\w`, `\d` and `\s` follow ripgrep, and so Unicode's TR 18. ripgrep's POSIX classes are ASCII, so those
/// follow GNU grep in a UTF-8 locale, but that every mark goes with the letters.
enum class NamedClass : u8 {
  word,
  decimal,
  white_space,
  alnum,
  alpha,
  ascii,
  blank,
  cntrl,
  digit,
  graph,
  lower,
  print,
  punct,
  space,
  upper,
  xdigit,
};

/// The class that stands between `[:` and `:]`.
std::optional<NamedClass> posix_class(std::string_view name);

/// `code` may be `Character::invalid`, which is in none.
bool is_in(NamedClass named, u32 code);

/// The members of `\d`, in UTF-8.
std::vector<std::string> decimal_digits();

/// What stands between brackets. A dot is the negation of nothing.
struct CharacterClass {
  struct Named {
    NamedClass name;
    bool is_negated = false;
  };

  std::vector<Range> ranges = {};
  std::vector<Named> named = {};
  /// Such as `\p{Greek}`, as typed, since RE2 knows them.
  std::string properties = {};
  bool is_negated = false;
  bool ignore_case = false;
  /// The decomposed forms of listed characters, which match too.
  std::vector<std::string> other_forms = {};
};

/// Which characters a class must be right for. RE2 takes a millisecond to compile each `\w` of Unicode.
enum class Repertoire : u8 { ascii, bytes, unicode };

/// As RE2 is to read it, less the other forms.
std::string class_syntax(const CharacterClass& listed, Repertoire repertoire);

}  // namespace psidx::detail
