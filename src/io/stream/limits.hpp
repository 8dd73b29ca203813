#pragma once

/// The bounds on what a reader must hold at once. docs/inputs.md states them for users.

#include <cstddef>

namespace psidx::detail {

/// A FASTA or FASTQ header, or a line of a GenBank, EMBL, region or BED file.
inline constexpr std::size_t max_header_bytes = std::size_t{16} << 20;

/// The value of a field that is kept.
inline constexpr std::size_t max_kept_bytes = std::size_t{16} << 20;

/// A pattern in a file. The longest human chromosome fits.
inline constexpr std::size_t max_pattern_bytes = std::size_t{256} << 20;

/// A line of JSON Lines, an object of a JSON array, or a row of a table.
inline constexpr std::size_t max_row_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_json_depth = 10'000;
inline constexpr std::size_t max_table_columns = 100'000;

/// The sequences of a 2bit file, and the blocks of either kind in one sequence.
inline constexpr std::size_t max_two_bit_items = 100'000'000;

inline constexpr std::size_t max_gitignore_bytes = std::size_t{1} << 20;
inline constexpr std::size_t max_glob_bytes = 4096;
/// What a glob's braces spell out.
inline constexpr std::size_t max_glob_alternatives = 256;

/// Compressed data inside compressed data. A gzip file can be made to hold itself.
inline constexpr int max_compression_layers = 4;

}  // namespace psidx::detail
