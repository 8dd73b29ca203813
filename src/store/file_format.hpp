#pragma once

/// The container's bytes, as docs/format.md specifies them.

#include <array>
#include <functional>
#include <span>

#include "store/array.hpp"

namespace psidx::detail {

inline constexpr u32 format_version = 3;
inline constexpr std::array<u8, 8> file_magic{0x89, 'P', 'S', 'I', 'D', 'X', '\r', '\n'};

enum class FileKind : u32 { index = 1, permutation = 2, words = 3, manifest = 4 };

struct FileHeader {
  std::array<u8, 8> magic = file_magic;
  u32 version = format_version;
  FileKind kind{};
  u64 checksum = 0;  ///< See `header_checksum`.
  u64 file_size = 0;
  u64 entry_count = 0;
  u64 table_bytes = 0;  ///< Zero in format 1, whose entries have a fixed size.
  u64 body_size = 0;    ///< Where the page checksums start. Zero before format 3, which has none.
  u64 unused = 0;
};

static_assert(sizeof(FileHeader) == 64);

/// XXH3, 64 bits.
u64 checksum(std::span<const std::byte> bytes, u64 seed = 0);

/// Is told of each few megabytes that a pass over a file has dealt with. It may throw, to end the pass.
using OnBytes = std::function<void(u64 count)>;

/// The same as `checksum`, for bytes that may be long in coming from a disk.
u64 watched_checksum(std::span<const std::byte> bytes, const OnBytes& on_bytes);

/// Covers the header and the table, which `front` spans, and so through the table every section.
u64 header_checksum(std::span<const std::byte> front);

}  // namespace psidx::detail
