#pragma once

/// A word's style is all that the search ignores: the separator before it, and its case.
///
/// The two are one string, since either tells much about the other. Case is a patch to the folded word's
/// bytes, so the text comes back the same under any version of Unicode:
///
///     style = separator                   if the word is written as it folds
///           | separator 'x' dropped mask  else: drop so many bytes (a varint) off its end, and XOR the mask
///
/// No separator holds a letter, so the first 'x' ends it. The mask may lengthen the word, and ends at its
/// last byte that is not zero, so that all capitalised ASCII words share the mask 0x20.

#include <string>
#include <string_view>

#include "words/tokenizer.hpp"

namespace psidx::detail {

/// Replaces `style` by that of a token whose word folds to `folded`.
void make_style(Token token, std::string_view folded, std::string& style);

/// Appends the token as it was written, and returns the length of its separator.
std::size_t append_styled(std::string_view folded, std::string_view style, std::string& text);

}  // namespace psidx::detail
