#pragma once

/// Tests of sixteen bytes at a time. A test is a generic lambda that takes one byte or a vector of them.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "succinct/bits/byte_scan.hpp"

namespace psidx::detail {

inline constexpr auto is_line_end = [](auto bytes) { return bytes == '\n' || bytes == '\r'; };

inline constexpr auto is_no_letter = [](auto bytes) {
  const decltype(bytes) place_in_alphabet = (bytes | 0x20) - 'a';
  return place_in_alphabet >= 26;
};

/// Bit i says whether `test` holds for `start[i]`.
template <typename Test>
std::uint64_t mark_sixteen(const char* start, Test test) {
  return bits_of(test(load<ByteVector>(start)));
}

template <typename Test>
std::uint64_t mark_sixty_four(const char* start, Test test) {
  return mark_sixteen(start, test) | mark_sixteen(start + 16, test) << 16 |
         mark_sixteen(start + 32, test) << 32 | mark_sixteen(start + 48, test) << 48;
}

inline std::uint64_t count_newlines(std::string_view text) {
  std::uint64_t count = 0;
  for (; text.size() >= 64; text.remove_prefix(64))
    count += std::popcount(mark_sixty_four(text.data(), [](auto bytes) { return bytes == '\n'; }));
  count += std::ranges::count(text, '\n');
  return count;
}

/// How many bytes precede the first for which `test` holds.
template <typename Test>
std::size_t count_before(std::string_view text, Test test) {
  std::size_t count = 0;
  if (text.size() < 16) {
    while (count < text.size() && !test(static_cast<unsigned char>(text[count]))) ++count;
    return count;
  }
  for (; count + 16 < text.size(); count += 16) {
    if (const auto marks = mark_sixteen(text.data() + count, test)) return count + std::countr_zero(marks);
  }
  count = text.size() - 16;
  return count + std::countr_zero(mark_sixteen(text.data() + count, test) | 1U << 16);
}

}  // namespace psidx::detail
