#pragma once

/// What a word is.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "words/character_table.hpp"

namespace psidx::detail {

/// A word, and the bytes between it and the word before.
struct Token {
  std::string_view separator;
  std::string_view word;
};

/// Splits text and phrases into words. A file keeps its own, so that both are split by the same rules.
///
/// A word starts at a letter or a number (general categories L and N), and goes on through those and through
/// marks (M), which are the vowels of many scripts. A byte that is not valid UTF-8 separates. Under the
/// second rules, a letter of a script without spaces is a word by itself, with its marks.
class Tokenizer {
 public:
  /// Files hold these numbers.
  enum class Rules : u8 { runs_of_letters = 1, unspaced_letters_apart };

  /// The newest rules, with the Unicode that psidx runs with.
  Tokenizer();
  /// Copies that Unicode's table. A text of ASCII alone has no use for it.
  void keep_character_table() { table_ = CharacterTable::current(); }

  [[nodiscard]] Rules rules() const { return rules_; }
  /// Empty for a file of format 1, which does not say.
  [[nodiscard]] std::string unicode_version() const { return {unicode_.data(), unicode_.size()}; }

  /// Takes the first token off `text`. When no word is left, the token's is empty and its separator is the
  /// rest.
  Token take_token(std::string_view& text) const;
  /// Replaces `folded` by Unicode's full case folding of a word, which may be longer or shorter.
  void fold_case(std::string_view word, std::string& folded) const;
  /// The words of a phrase, folded.
  [[nodiscard]] std::vector<std::string> folded_words(std::string_view phrase) const;

  void fields(Archive& archive);

 private:
  [[nodiscard]] Role role_of(u32 code) const;
  /// Takes characters off `text` for as long as their roles satisfy `holds`.
  template <class Predicate>
  std::string_view take_while(std::string_view& text, Predicate holds) const;

  Rules rules_ = Rules::unspaced_letters_apart;
  Array<char> unicode_;
  std::optional<CharacterTable> table_;
};

/// The length of the longest prefix of `text` that ends in an ASCII separator. No later bytes can change the
/// words of that prefix.
std::size_t settled_length(std::string_view text);

}  // namespace psidx::detail
