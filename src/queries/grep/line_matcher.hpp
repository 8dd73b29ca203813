#pragma once

#include "queries/grep/literals.hpp"
#include "queries/grep/marked_line.hpp"
#include "queries/grep/prefilter.hpp"
#include "queries/grep/regex.hpp"

namespace psidx::detail {

/// Which lines are wanted, in the form that all threads share.
struct LinePattern {
  /// The patterns are as `read_expression` takes them.
  LinePattern(const Collection& collection, Index::Patterns patterns, const GrepOptions& options);

  Expression expression;
  bool whole_words = false;
  /// The wanted lines are those that do not match.
  bool invert = false;
  /// What each wanted line holds.
  Literals literals;
  /// One for each literal of a match, or none if RE2 alone is faster.
  std::vector<Prefilter> prefilters;
  /// Each line that a prefilter passes matches.
  bool is_prefilter_enough = false;
};

/// Finds the wanted lines in text, for one thread. A line comes without its LF. A CR at its end is no part of
/// what is matched, unless the expression asks for one.
class LineMatcher {
 public:
  explicit LineMatcher(const LinePattern& pattern);

  [[nodiscard]] bool wants(std::string_view line) { return matches(line) != pattern_.invert; }
  /// Appends the first `most` lines that are wanted. `lines` are one or more, with a newline between each
  /// two.
  void find_lines(std::string_view lines, u64 most, std::vector<std::string_view>& out);
  /// Replaces `parts` by what `grep -o` prints for the line; or, if that is nothing, by its first empty
  /// match.
  void find_parts(std::string_view line, std::vector<std::string_view>& parts);

 private:
  [[nodiscard]] std::string_view without_return(std::string_view line) const;
  [[nodiscard]] bool has_edges() const { return pattern_.whole_words || expression_.has_word_edge; }
  [[nodiscard]] bool is_coarse_exact(std::string_view line) const;

  [[nodiscard]] bool matches(std::string_view line);
  void find_matching_lines(std::string_view lines, u64 most, std::vector<std::string_view>& out);
  /// A place in the first line from `from` on that may match, or one past the end if none may.
  u64 next_candidate(std::string_view lines, u64 from);
  /// The first match from that offset on, in the line that was last marked.
  std::optional<Range> find_marked(u64 from, u64 line_size);

  const LinePattern& pattern_;
  const Expression& expression_;
  Regex coarse_;
  Regex ascii_;
  Regex unicode_;
  Regex marked_;
  Regex marked_words_;
  MarkedLine marked_line_;
  /// Whether an empty string may be a whole word, once that is known.
  std::optional<bool> has_empty_word_;
  /// For each prefilter, where it next passes.
  std::vector<u64> next_places_;
  std::vector<std::string_view> unwanted_;
};

}  // namespace psidx::detail
