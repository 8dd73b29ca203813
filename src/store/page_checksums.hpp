#pragma once

/// What ends a file of format 3: a checksum for each page of all that comes before (the body), and then a
/// checksum of those. They take a thousandth of the file. docs/format.md specifies them.

#include <span>
#include <vector>

#include "base/word.hpp"

namespace psidx::detail {

/// Fixed by the format, whatever the size of the system's pages.
inline constexpr u64 checked_page_size = 4096;

/// The bytes that follow a body of this size.
inline u64 page_checksums_size(u64 body_size) {
  return ceil_div(body_size, checked_page_size) * sizeof(u32) + sizeof(u64);
}

/// The seed ties a page to its place and its file, so that no page passes with a checksum that came with it
/// from elsewhere.
u32 page_checksum(std::span<const std::byte> page, u64 number, u64 checksum_of_header);

/// Takes a body in pieces of any size.
class PageChecksumWriter {
 public:
  explicit PageChecksumWriter(u64 checksum_of_header) : seed_(checksum_of_header) {}

  void add(std::span<const std::byte> bytes);
  /// All that follows the body.
  std::vector<std::byte> finish() &&;

 private:
  void add_page(std::span<const std::byte> page);

  u64 seed_;
  std::vector<std::byte> unfinished_page_;
  std::vector<std::byte> checksums_;
};

}  // namespace psidx::detail
