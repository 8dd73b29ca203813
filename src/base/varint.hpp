#pragma once

/// Numbers in seven bits a byte, lowest first; the top bit says that more follow (LEB128).

#include <string_view>

#include "base/word.hpp"

namespace psidx::detail {

/// Appends to anything with a `push_back` of bytes.
template <class Bytes>
void append_varint(Bytes& bytes, u64 value) {
  for (; value >= 0x80; value >>= 7) bytes.push_back(static_cast<char>(value | 0x80));
  bytes.push_back(static_cast<char>(value));
}

/// Takes a number from the front of `bytes`: 0 if there is none.
inline u64 take_varint(std::string_view& bytes) {
  u64 value = 0;
  for (u64 shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
    const auto byte = static_cast<u8>(bytes.front());
    bytes.remove_prefix(1);
    value |= u64{byte & 0x7fU} << shift;
    if (byte < 0x80) break;
  }
  return value;
}

/// Takes `count` bytes from the front of `bytes`, or all that there are.
inline std::string_view take_bytes(std::string_view& bytes, u64 count) {
  const std::string_view taken = bytes.substr(0, count);
  bytes.remove_prefix(taken.size());
  return taken;
}

/// What lies from a stored offset on.
template <class Bytes>
std::string_view bytes_from(const Bytes& bytes, u64 offset) {
  offset = std::min<u64>(offset, bytes.size());
  return {bytes.data() + offset, bytes.size() - offset};
}

}  // namespace psidx::detail
