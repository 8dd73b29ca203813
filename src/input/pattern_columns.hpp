/// Telling, from a table's first rows, where its header is and which columns hold the patterns.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "input/byte_stream.hpp"
#include "input/notices.hpp"
#include "psidx/input/pattern_reader.hpp"

namespace psidx::detail {

struct TableLayout {
  char separator = '\t';
  /// Rows that start above this line are titles or the header.
  std::uint64_t first_line = 1;
  /// Empty if there is none.
  std::vector<std::string> header;
  /// From 0.
  std::vector<std::size_t> columns;
  std::optional<std::size_t> label;
};

/// Nothing if the file is a plain list, which it is not if the options name a column or ask for pairs. Notes
/// what it chose for the user, and throws InputError if it cannot choose. The stream keeps its place.
std::optional<TableLayout> find_table_layout(ByteStream& stream, const PatternFileOptions& options,
                                             Notices& notices);

}  // namespace psidx::detail
