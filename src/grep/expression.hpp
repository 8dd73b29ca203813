#pragma once

/// grep's patterns as one list of lexemes, whether they were fixed strings or regular expressions.
///
/// RE2 judges an expression and runs it, but it does not show what it parsed, and its `FilteredRE2` gives
/// literals in small letters only. The lexemes tell the index exactly what to look for. What RE2 runs is
/// written from them too, so that case and normal forms mean the same to both.

#include "match/variants.hpp"
#include "psidx/search/grep.hpp"

namespace psidx::detail {

struct Lexeme {
  enum class Kind : u8 {
    character,
    small_class,
    any,        ///< Something that the index does not look for: a dot, or a large class.
    assertion,  ///< It takes no text.
    open,
    close,
    bar,
    repeat,
  };
  static constexpr u32 unbounded = ~u32{0};

  Kind kind = Kind::any;
  /// As RE2 is to read it.
  std::string syntax;
  /// What a character or a small class matches.
  Alternatives alternatives = {};
  /// Of a repeat.
  u32 least = 0;
  u32 most = 0;
};

struct Expression {
  /// The patterns, with a bar between each two.
  std::vector<Lexeme> lexemes;
  /// A pattern is not valid UTF-8, so each byte counts as a character.
  bool is_bytes = false;
  /// It holds `\C`, which would match a newline if it were shown one.
  bool has_any_byte = false;
};

/// No pattern holds a newline, and there is one at least. Throws ArgumentError for an expression that RE2
/// refuses, and warns of what GNU grep would read otherwise.
Expression read_expression(Index::Patterns patterns, const GrepOptions& options);

}  // namespace psidx::detail
