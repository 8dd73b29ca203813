#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "service/format/table.hpp"
#include "service/rows.hpp"

namespace psidx::service {

/// A tab-separated row of the columns' names, with the headings of a matrix in its place.
void append_header(Buffer& out, const Columns& columns);

/// Writes a query's rows as tab-separated text, or as JSON Lines. A text that many rows hold, such as a
/// record's name, is fetched and escaped once, for as long as it stays in a small cache.
class RowWriter {
 public:
  RowWriter(const Columns& columns, bool json);

  /// Appends the rows from `first` up to `last`. `labels` are those of their batch.
  void write(Buffer& out, const Rows& rows, std::size_t first, std::size_t last,
             std::span<const std::string_view> labels);

 private:
  struct CachedCell {
    std::uint64_t number = 0;
    /// Empty until it is first used.
    Buffer cell;
  };
  struct Field {
    Column::Type type;
    /// Those of the rows that are being written.
    const std::uint64_t* numbers = nullptr;
    /// Its size is `mask` + 1, a power of two.
    std::vector<CachedCell> cache = {};
    std::uint64_t mask = 0;
    /// The size of the longest cell that the cache has held.
    std::size_t longest = 0;
    /// What precedes a number in JSON.
    Buffer key = {};
    std::function<std::string(std::uint64_t)> text_of = {};
    /// For a matrix. The keys are what precedes each of its values in JSON.
    std::uint64_t width = 0;
    Cells keys = {};
  };

  /// Appends any cell but a plain number, and caches it if that may pay.
  void write_cell(Buffer& out, Field& field, const Rows& rows, std::size_t row,
                  std::span<const std::string_view> labels);
  std::string_view matrix_row(const Field& field, const Cells& cells, std::size_t row);
  std::string_view spans_as_json(const Cells& cells, std::size_t row);

  Table table_;
  bool json_;
  std::vector<Field> fields_;
  /// The most that a row's numbers and cached cells can take.
  std::size_t row_room_ = 3;
  std::vector<Span> spans_;
  std::vector<SparseEntry> entries_;
  Buffer list_;
};

}  // namespace psidx::service
