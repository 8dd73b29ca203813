#include "words/tokenizer.hpp"

#include <utf8proc.h>

#include <array>
#include <cstdint>
#include <span>

#include "base/unicode.hpp"
#include "input/characters.hpp"

namespace psidx::detail {
namespace {

constexpr bool is_ascii_word_byte(char byte) { return is_letter(byte) || (byte >= '0' && byte <= '9'); }

struct CodePoint {
  utf8proc_int32_t value = -1;  ///< -1 for a byte that is not valid UTF-8.
  std::size_t size = 1;
};

CodePoint first_code_point(std::string_view text) {
  utf8proc_int32_t value = 0;
  const utf8proc_ssize_t size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                                 static_cast<utf8proc_ssize_t>(text.size()), &value);
  return size > 0 ? CodePoint{value, static_cast<std::size_t>(size)} : CodePoint{};
}

enum class Role : std::uint8_t { separator, letter, mark };

Role role_of(CodePoint point) {
  switch (utf8proc_category(point.value)) {
    case UTF8PROC_CATEGORY_LU:
    case UTF8PROC_CATEGORY_LL:
    case UTF8PROC_CATEGORY_LT:
    case UTF8PROC_CATEGORY_LM:
    case UTF8PROC_CATEGORY_LO:
    case UTF8PROC_CATEGORY_ND:
    case UTF8PROC_CATEGORY_NL:
    case UTF8PROC_CATEGORY_NO: return Role::letter;
    case UTF8PROC_CATEGORY_MN:
    case UTF8PROC_CATEGORY_MC:
    case UTF8PROC_CATEGORY_ME: return Role::mark;
    default: return Role::separator;
  }
}

/// Takes characters off `text` for as long as their roles satisfy `holds`.
template <class Predicate>
std::string_view take_while(std::string_view& text, Predicate holds) {
  std::size_t length = 0;
  while (length < text.size()) {
    if (is_ascii(text[length])) {
      if (!holds(is_ascii_word_byte(text[length]) ? Role::letter : Role::separator)) break;
      ++length;
    } else {
      const CodePoint point = first_code_point(text.substr(length));
      if (!holds(role_of(point))) break;
      length += point.size;
    }
  }
  const std::string_view taken = text.substr(0, length);
  text.remove_prefix(length);
  return taken;
}

void append_folded(utf8proc_int32_t value, std::string& folded) {
  // Unicode promises that folding at most triples a character.
  std::array<utf8proc_int32_t, 3> values{};
  const utf8proc_ssize_t count =
      utf8proc_decompose_char(value, values.data(), values.size(), UTF8PROC_CASEFOLD, nullptr);
  for (const utf8proc_int32_t each : std::span(values).first(static_cast<std::size_t>(count))) {
    std::array<utf8proc_uint8_t, 4> bytes{};
    folded.append(bytes.begin(), bytes.begin() + utf8proc_encode_char(each, bytes.data()));
  }
}

}  // namespace

Token take_token(std::string_view& text) {
  const std::string_view separator = take_while(text, [](Role role) { return role != Role::letter; });
  return {separator, take_while(text, [](Role role) { return role != Role::separator; })};
}

std::size_t settled_length(std::string_view text) {
  while (!text.empty() && (!is_ascii(text.back()) || is_ascii_word_byte(text.back()))) text.remove_suffix(1);
  return text.size();
}

void fold_case(std::string_view word, std::string& folded) {
  folded.clear();
  while (!word.empty()) {
    if (const char byte = word.front(); is_ascii(byte)) {
      folded.push_back(is_upper(byte) ? static_cast<char>(byte - 'A' + 'a') : byte);
      word.remove_prefix(1);
    } else {
      const CodePoint point = first_code_point(word);
      append_folded(point.value, folded);
      word.remove_prefix(point.size);
    }
  }
}

std::vector<std::string> folded_words(std::string_view phrase) {
  std::vector<std::string> words;
  for (Token token = take_token(phrase); !token.word.empty(); token = take_token(phrase)) {
    fold_case(token.word, words.emplace_back());
  }
  return words;
}

}  // namespace psidx::detail
