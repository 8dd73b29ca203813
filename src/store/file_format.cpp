#include "store/file_format.hpp"

#include <xxhash.h>

#include <cstddef>

namespace psidx::detail {

u64 checksum(std::span<const std::byte> bytes, u64 seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

u64 header_checksum(std::span<const std::byte> front) {
  const auto version_and_kind = load<u64>(front.data() + offsetof(FileHeader, version));
  return checksum(front.subspan(offsetof(FileHeader, file_size)), version_and_kind);
}

}  // namespace psidx::detail
