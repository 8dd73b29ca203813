#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/word.hpp"

namespace psidx::detail {

/// A line in which RE2 can see the edges of words in any script.
///
/// RE2 looks at one byte on each side of a place, and knows only ASCII words. So each character is put
/// between two marks, which tell whether it is of a word: `w` if so, and else a newline.
///
///     "я, "    w я \nx w    \n , \nx \n    \n ␣ \nx \n
///
/// Between two characters, `\b` and `\B` then see a word's edge rightly, and `(?m:^)` and `(?m:$)` see that
/// no word is on the one side or the other. `\nx` occurs nowhere but before a closing mark, which lets a
/// search start only between characters. The search stays linear, as one that backtracks would not.
class MarkedLine {
 public:
  /// In RE2's syntax: what goes before and after each character, and before the whole expression.
  static constexpr std::string_view opening = R"(\C)";
  static constexpr std::string_view closing = R"(\nx\C)";
  static constexpr std::string_view lead = R"((?:\A|\nx\C))";

  /// A byte that is not UTF-8 is of no word. Under `is_bytes`, each byte is a character.
  void assign(std::string_view line, bool is_bytes);

  [[nodiscard]] std::string_view text() const { return text_; }
  /// Where to search, for matches that start at this offset of the line or later.
  [[nodiscard]] Range from(u64 offset) const;
  /// The offsets in the line of a match in `text()`.
  [[nodiscard]] Range unmarked(Range match) const;

 private:
  std::string text_;
  /// In the line: where each character starts, and where the last ends.
  std::vector<u64> starts_;
};

}  // namespace psidx::detail
