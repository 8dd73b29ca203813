#include "input/characters.hpp"

#include <fmt/core.h>

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

namespace psidx::detail {
namespace {

using SixteenBytes = unsigned char __attribute__((vector_size(16)));

bool are_sixteen_letters(const char* start) {
  SixteenBytes bytes;
  std::memcpy(&bytes, start, sizeof bytes);
  const SixteenBytes place_in_alphabet = (bytes | 0x20) - 'a';
  const auto others = std::bit_cast<std::array<std::uint64_t, 2>>(place_in_alphabet >= 26);
  return (others[0] | others[1]) == 0;
}

}  // namespace

std::size_t count_sequence_symbols(std::string_view bytes) {
  std::size_t count = 0;
  while (count + 16 <= bytes.size() && are_sixteen_letters(&bytes[count])) count += 16;
  const bool only_tail_is_left = count > 0 && count + 16 > bytes.size();
  if (only_tail_is_left && are_sixteen_letters(&bytes[bytes.size() - 16])) return bytes.size();
  while (count < bytes.size() && is_sequence_symbol(bytes[count])) ++count;
  return count;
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
