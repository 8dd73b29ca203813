/// Telling, from a table's first rows, which columns hold the patterns and their labels.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/stream/byte_stream.hpp"
#include "io/stream/notices.hpp"
#include "psidx/input/pattern_file_options.hpp"

namespace psidx::detail {

/// Columns count from 0.
struct TableLayout {
  char separator = '\t';
  /// Rows that start above this line are titles or the header.
  std::uint64_t first_line = 1;
  /// Empty if there is none.
  std::vector<std::string> header = {};
  /// The header's number of cells, or else that of the first row.
  std::size_t width = 1;
  std::vector<std::size_t> columns = {};
  /// A label is these cells, joined by spaces.
  std::vector<std::size_t> label_columns = {};
  /// All that hold sequences, whether or not they are asked for.
  std::vector<std::size_t> sequence_columns = {};
};

/// Nothing if the file is a list, which it is not if the options name a column. For pairs there are two
/// columns, the forward primer's first, or one if each primer has a row. Notes what it chose for the user,
/// and throws InputError if it cannot choose. The stream keeps its place.
std::optional<TableLayout> find_table_layout(ByteStream& stream, const PatternFileOptions& options,
                                             Notices& notices);

}  // namespace psidx::detail
