#include "io/stream/characters.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/stream/byte_marks.hpp"

namespace psidx::detail {

std::size_t count_sequence_symbols(std::string_view text) {
  const std::size_t letters = count_before(text, is_no_letter);
  return letters + count_before(text.substr(letters), [](auto bytes) {
           return is_no_letter(bytes) && bytes != '-' && bytes != '.' && bytes != '*' && bytes != '?' &&
                  bytes != '~';
         });
}

std::size_t count_ascii(std::string_view text) {
  return count_before(text, [](auto bytes) { return bytes >= 0x80; });
}

std::size_t count_visible(std::string_view text) {
  const std::size_t run = count_before(text, [](auto bytes) { return bytes <= ' '; });
  return run + std::ranges::count_if(text.substr(run), [](unsigned char byte) { return byte > ' '; });
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& byte : lower) {
    if (is_upper(byte)) byte = static_cast<char>(byte - 'A' + 'a');
  }
  return lower;
}

std::string describe_byte(char byte) {
  if (byte >= ' ' && byte <= '~') return fmt::format("'{}'", byte);
  return fmt::format("the byte {:#04x}", static_cast<unsigned char>(byte));
}

}  // namespace psidx::detail
