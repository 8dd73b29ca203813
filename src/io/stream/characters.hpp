#pragma once

/// Classes of bytes, the same in every locale.

#include <cstddef>
#include <string>
#include <string_view>

namespace psidx::detail {

inline constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

/// ASCII white space, and the Ctrl-Z with which DOS programs end a file.
constexpr bool is_space(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r') || byte == '\x1a'; }

constexpr bool is_upper(char byte) { return byte >= 'A' && byte <= 'Z'; }
constexpr bool is_lower(char byte) { return byte >= 'a' && byte <= 'z'; }
constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
constexpr bool is_letter(char byte) { return is_upper(byte) || is_lower(byte); }

/// How many sequence symbols `text` starts with: letters, stops, and alignments' gaps and unknowns.
std::size_t count_sequence_symbols(std::string_view text);

std::size_t count_ascii(std::string_view text);

/// How many bytes, in all of `text`, are above the space.
std::size_t count_visible(std::string_view text);

/// Drops leading white space and any byte-order mark, which `cat` leaves in the middle of a file.
constexpr std::string_view trim_start(std::string_view text) {
  for (;;) {
    if (!text.empty() && is_space(text.front())) {
      text.remove_prefix(1);
    } else if (text.starts_with(utf8_mark.front()) && text.starts_with(utf8_mark)) {
      text.remove_prefix(utf8_mark.size());
    } else {
      return text;
    }
  }
}

constexpr std::string_view trim_end(std::string_view text) {
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

constexpr std::string_view trim(std::string_view text) { return trim_end(trim_start(text)); }

constexpr std::string_view first_word(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  std::size_t size = 0;
  while (size < text.size() && !is_space(text[size])) ++size;
  return text.substr(0, size);
}

/// The name of the sequence with this header.
constexpr std::string_view sequence_name(std::string_view header) {
  const std::string_view word = first_word(header);
  return word.empty() ? "unnamed" : word;
}

std::string lower_case(std::string_view text);

/// A byte as a message names it: "'7'", or "the byte 0xc2".
std::string describe_byte(char byte);

}  // namespace psidx::detail
