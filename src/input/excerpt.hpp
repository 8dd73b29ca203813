#pragma once

#include <string>
#include <string_view>

#include "base/unicode.hpp"

namespace psidx::detail {

/// A user's text as a message quotes it: in single quotes, and cut between characters if it is long.
inline std::string excerpt(std::string_view text) {
  constexpr std::size_t most_bytes = 60;
  if (text.size() <= most_bytes) return '\'' + std::string(text) + '\'';
  std::size_t size = most_bytes;
  while (size > most_bytes - max_character_size && is_continuation_byte(text[size])) --size;
  return '\'' + std::string(text.substr(0, size)) + "...'";
}

}  // namespace psidx::detail
