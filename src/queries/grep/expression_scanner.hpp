#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "queries/grep/character_class.hpp"

namespace psidx::detail {

/// As much of a pattern as a message shows.
std::string shown_pattern(std::string_view pattern);

/// Whether a pattern has syntax that people type in expressions, and seldom seek in text: `^a`, `a|b` and
/// `a.*b` have, but not `f(x)`, `a.b`, `a[0]` or `a || b`.
bool is_evident_expression(std::string_view pattern);

/// Takes the small parts of an expression off its front: numbers, escapes and classes.
class ExpressionScanner {
 public:
  ExpressionScanner(std::string_view pattern, bool is_bytes)
      : rest(pattern), pattern_(pattern), is_bytes_(is_bytes) {}

  /// Throws an ArgumentError that shows the pattern, and how far it was read.
  [[noreturn]] void refuse(std::string_view cause) const;

  bool skip(std::string_view prefix);
  /// Takes what precedes `end`, and drops `end`, which must be there.
  std::string_view take_before(std::string_view end);
  /// Takes a number of at most `most_digits`, if one is there.
  std::optional<u32> take_number(u64 most_digits, int base);

  // Each of these follows a backslash.

  /// Takes `w`, `D`, `p{Greek}` or the like, if that is there, and adds it to a class.
  bool take_class_escape(CharacterClass& listed);
  /// Takes what stands for one character.
  u32 take_escaped_code();

  /// Follows a `[`, and takes the `]` too.
  CharacterClass take_brackets();

  std::string_view rest;

 private:
  u32 take_code();
  u32 take_hexadecimal(u64 digits);
  bool take_posix_class(CharacterClass& listed);

  std::string_view pattern_;
  bool is_bytes_;
};

}  // namespace psidx::detail
