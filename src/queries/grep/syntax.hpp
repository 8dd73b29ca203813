#pragma once

#include <string>

#include "queries/grep/expression.hpp"

namespace psidx::detail {

/// The ways to write an expression for RE2. The first are the quickest to compile and to run.
enum class Form : u8 {
  /// For many lines at once. It lacks the edges of words, and a named class takes all that is not ASCII. So
  /// it matches whatever the expression does, and perhaps more.
  coarse,
  /// For a line of ASCII. It is exact unless there are sided edges, of which it asks less.
  ascii,
  /// The same as whole words. A match includes the characters beside it.
  ascii_words,
  /// For any line, if there are no edges.
  unicode,
  /// For a MarkedLine.
  marked,
  marked_words,
};

/// Alternatives that start alike share their start, or else each state of RE2's automaton would hold them
/// all, and a list of words would take time by its square.
std::string re2_syntax(const Expression& expression, Form form);

}  // namespace psidx::detail
