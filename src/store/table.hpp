#pragma once

/// The table that follows a file's header, and names its numbers and sections.
///
/// Names such as `samples.rows.size` share most of their words, so format 2 spells each word once, and a name
/// as the words that differ from the name before. An entry then takes about ten bytes, where format 1 gave
/// it 128. docs/format.md specifies both.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "store/file_format.hpp"

namespace psidx::detail {

/// A number or a section.
struct TableEntry {
  std::string name;
  bool is_section = false;
  /// A reader that does not know the entry may skip it.
  bool is_optional = false;
  /// Where a section starts in the file. Format 2 does not store it, since it follows from the lengths.
  u64 offset = 0;
  /// The number, or the section's length in bytes.
  u64 value = 0;
  /// Of a section's bytes.
  u64 checksum = 0;

  friend bool operator==(const TableEntry&, const TableEntry&) = default;
};

/// In the newest format.
std::string encode_table(std::span<const TableEntry> table);

/// Gives the sections their offsets, from `start` on, and returns the offset that follows the last.
///
/// Those shorter than a cache line come first, packed, so that they share the table's page and need little
/// padding. Each of the others starts on a line.
u64 place_sections(std::span<TableEntry> table, u64 start);

/// What a section's offset must be a multiple of. It suits any element whose size divides the length.
u64 section_alignment(u64 length);

/// The numbers of the entries that are sections, by their offsets.
std::vector<u64> sections_in_file_order(std::span<const TableEntry> table);

/// The offset that follows the table. In a damaged file it may lie far past the end.
u64 table_end(const FileHeader& header);

/// Reads a table of either format, unless it is malformed. Whether the sections lie in the file is left to
/// the caller.
std::optional<std::vector<TableEntry>> decode_table(const FileHeader& header,
                                                    std::span<const std::byte> bytes);

}  // namespace psidx::detail
