#pragma once

/// grep's patterns as one list of lexemes, whether they were fixed strings or regular expressions.
///
/// The syntax is that of `grep -E` and of ripgrep together. RE2 runs an expression, but never sees it as it
/// was typed: its classes and edges are ASCII, it takes some of that syntax for plain text, and it does not
/// show what it parsed. The index learns from the lexemes what to look for, and RE2's syntax is written from
/// them, so both mean the same.

#include <functional>
#include <string>
#include <vector>

#include "psidx/search/grep.hpp"
#include "queries/grep/character_class.hpp"
#include "search/pattern/variants.hpp"

namespace psidx::detail {

/// What takes no text.
enum class Assertion : u8 {
  line_start,
  line_end,
  word_edge,
  no_word_edge,
  word_start,
  word_end,
  no_word_before,
  no_word_after,
};

struct Lexeme {
  enum class Kind : u8 { character, character_class, any_byte, assertion, open, close, bar, repeat };
  static constexpr u32 unbounded = ~u32{0};

  Kind kind = Kind::character;
  /// What a character matches, in order. Of a class too, if that is so little that the index can look for it.
  Alternatives alternatives = {};
  CharacterClass listed = {};
  Assertion assertion = Assertion::line_start;
  /// Of a repeat.
  u32 least = 0;
  u32 most = 0;
  bool is_lazy = false;
};

struct Expression {
  /// The patterns, with a bar between each two.
  std::vector<Lexeme> lexemes;
  /// A pattern is not valid UTF-8, so each byte counts as a character.
  bool is_bytes = false;
  /// It holds `\C`, which would match a newline if it were shown one.
  bool has_any_byte = false;
  /// A pattern asks for a carriage return, which is then text and ends no line.
  bool has_return = false;
  /// Matches are then chosen by priority, as in ripgrep, and not by length, as in GNU grep.
  bool has_lazy_repeat = false;
  bool has_named_class = false;
  bool has_line_end = false;
  bool has_word_edge = false;
  /// One of those edges looks to one side only, as `\<` does.
  bool has_sided_edge = false;
};

/// Whether the text holds these bytes. Spellings that it lacks are left out, and so cost the search nothing.
using Occurs = std::function<bool(const std::string&)>;

/// No pattern holds a newline, and there is one at least. Throws ArgumentError for an expression that is
/// malformed or has no sure meaning, and for one that is evident though `options.regex` is unset.
Expression read_expression(Index::Patterns patterns, const GrepOptions& options, const Occurs& occurs);

}  // namespace psidx::detail
