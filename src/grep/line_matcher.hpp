#pragma once

#include "grep/literals.hpp"
#include "grep/regex.hpp"
#include "grep/sieve.hpp"

namespace psidx::detail {

/// Which lines are wanted, in the form that all threads share.
struct LinePattern {
  /// The patterns are as `read_expression` takes them.
  LinePattern(const Collection& collection, Index::Patterns patterns, const GrepOptions& options);

  /// For RE2.
  std::string syntax;
  bool is_bytes = false;
  bool has_any_byte = false;
  bool whole_words = false;
  Literals literals;
  /// One for each literal, or none if RE2 alone is faster.
  std::vector<Sieve> sieves;
  /// Each line that a sieve passes is wanted.
  bool is_sieve_enough = false;
};

/// Finds the wanted lines in text, for one thread.
class LineMatcher {
 public:
  explicit LineMatcher(const LinePattern& pattern);

  /// In linear time.
  [[nodiscard]] bool matches(std::string_view line);
  /// Appends the first `most` lines that match, without their newlines. `lines` are one or more, with a
  /// newline between each two.
  void find_lines(std::string_view lines, u64 most, std::vector<std::string_view>& out);
  /// Replaces `parts` by what `grep -o` prints for the line.
  void find_parts(std::string_view line, std::vector<std::string_view>& parts);

 private:
  /// A place in the first line from `from` on that may match, or one past the end if none may.
  u64 next_candidate(std::string_view lines, u64 from);
  [[nodiscard]] bool has_whole_word(std::string_view line);
  /// The longest match that starts where `match` does and is a whole word.
  std::optional<Range> shrink_to_word(std::string_view line, Range match);

  const LinePattern& pattern_;
  Regex regex_;
  /// The expression between two edges of words. Unicode's classes are slow to compile, and seldom needed.
  Regex ascii_word_;
  Regex unicode_word_;
  std::string mended_line_;
  /// For each sieve, where it next passes.
  std::vector<u64> next_places_;
};

}  // namespace psidx::detail
