#pragma once

/// The container's bytes, as docs/format.md specifies them.

#include <array>
#include <span>

#include "store/array.hpp"

namespace psidx::detail {

inline constexpr u32 format_version = 1;
inline constexpr std::array<u8, 8> file_magic{0x89, 'P', 'S', 'I', 'D', 'X', '\r', '\n'};

enum class FileKind : u32 { index = 1, permutation = 2, words = 3, manifest = 4 };

struct FileHeader {
  std::array<u8, 8> magic = file_magic;
  u32 version = format_version;
  FileKind kind{};
  u64 checksum = 0;  ///< See `header_checksum`.
  u64 file_size = 0;
  u64 entry_count = 0;
  std::array<u64, 3> unused{};
};

/// A number or a section. The table of these follows the header.
struct TableEntry {
  std::array<char, 104> name{};  ///< Padded with zeros.
  u64 offset = 0;                ///< A multiple of 64; 0 marks a number.
  u64 value = 0;                 ///< The number, or the section's length in bytes.
  u64 checksum = 0;
};

static_assert(sizeof(FileHeader) == 64 && sizeof(TableEntry) == 128);

/// XXH3, 64 bits.
u64 checksum(std::span<const std::byte> bytes, u64 seed = 0);

/// Covers the header and the table, which `front` spans, and so through the table every section.
u64 header_checksum(std::span<const std::byte> front);

}  // namespace psidx::detail
