#pragma once

#include <string>
#include <string_view>

#include "base/unicode.hpp"

namespace psidx::detail {

/// A user's text as a message quotes it: in single quotes unless it holds one, and cut between characters if
/// it is long.
inline std::string excerpt(std::string_view text) {
  constexpr std::size_t most_bytes = 60;
  const char quote = text.substr(0, most_bytes).find('\'') == std::string_view::npos ? '\'' : '"';
  if (text.size() <= most_bytes) return quote + std::string(text) + quote;
  std::size_t size = most_bytes;
  while (size > most_bytes - max_character_size && is_continuation_byte(text[size])) --size;
  return quote + std::string(text.substr(0, size)) + "..." + quote;
}

}  // namespace psidx::detail
