#pragma once

/// What a word is. Nothing else in this folder knows any Unicode.

#include <string>
#include <string_view>
#include <vector>

namespace psidx::detail {

/// A word, and the bytes between it and the word before.
struct Token {
  std::string_view separator;
  std::string_view word;
};

/// Takes the first token off `text`. When no word is left, the token's is empty and its separator is the
/// rest.
///
/// A word starts at a letter or a number (general categories L and N), and goes on through those and through
/// marks (M), which are the vowels of many scripts. A byte that is not valid UTF-8 separates.
Token take_token(std::string_view& text);

/// The length of the longest prefix of `text` that ends in an ASCII separator. No later bytes can change the
/// words of that prefix.
std::size_t settled_length(std::string_view text);

/// Replaces `folded` by Unicode's full case folding of a word, which may be longer or shorter.
void fold_case(std::string_view word, std::string& folded);

/// The words of a phrase, folded.
std::vector<std::string> folded_words(std::string_view phrase);

}  // namespace psidx::detail
