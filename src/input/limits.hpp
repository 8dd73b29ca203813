#pragma once

/// The bounds on what a reader must hold at once. docs/inputs.md states them for users.

#include <cstddef>

namespace psidx::detail {

/// A FASTA or FASTQ header, or a line of a region or BED file.
inline constexpr std::size_t max_header_bytes = std::size_t{16} << 20;

/// A pattern in a file. The longest human chromosome fits.
inline constexpr std::size_t max_pattern_bytes = std::size_t{256} << 20;

inline constexpr std::size_t max_json_line_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_json_depth = 10'000;

/// Compressed data inside compressed data. A gzip file can be made to hold itself.
inline constexpr int max_compression_layers = 4;

}  // namespace psidx::detail
