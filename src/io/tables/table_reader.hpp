#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/stream/bad_row.hpp"
#include "io/stream/byte_stream.hpp"

namespace psidx::detail {

/// Reads CSV and TSV (RFC 4180) as spreadsheets and scripts save them, a row at a time.
///
/// Lines end in LF, CRLF or CR. Rows of blank cells are skipped. A cell in quotes may hold separators, line
/// ends and doubled quotes. Tables with tabs are often written with no quoting at all, so in them a quote
/// that does not enclose its cell is data; in others it is a fault of the row. If the separator is a
/// space, any run of spaces is one.
class TableReader {
 public:
  /// `stream` yields UTF-8, as `decode_text` leaves it. A first line such as "sep=;" overrides `separator`.
  TableReader(ByteStream stream, char separator);

  /// Moves to the next row. False at the stream's end. Throws BadRow, and InputError past a limit.
  bool next_row();

  /// Without their quotes, but with any spaces. They last until the next row.
  [[nodiscard]] std::span<const std::string_view> cells() const { return cells_; }
  [[nodiscard]] bool is_quoted(std::size_t column) const;
  [[nodiscard]] char separator() const { return separator_; }
  /// With tabs, a stray quote at the start of a cell and one at the end of a later cell enclose the rows
  /// between them. This is a cell of the row that looks so: each of its lines has a row's share of tabs.
  [[nodiscard]] std::optional<std::string_view> cell_that_holds_rows() const;

  /// Where the row starts, from 1.
  [[nodiscard]] std::uint64_t line_number() const { return line_; }
  /// "NAME:LINE".
  [[nodiscard]] std::string place() const;
  /// Throws a BadRow about this row.
  [[noreturn]] void fail(const Message& cause) const;

 private:
  std::size_t split_row(std::string_view bytes, bool is_all);
  std::size_t take_quoted_cell(std::string_view bytes, bool is_all);
  void undouble_quotes(std::size_t row_bytes);

  ByteStream stream_;
  char separator_;
  std::uint64_t line_ = 0;
  std::uint64_t next_line_ = 1;
  std::vector<std::string_view> cells_;
  /// The numbers of the cells that were in quotes.
  std::vector<std::size_t> quoted_;
  std::string undoubled_;
  bool is_misquoted_ = false;
};

struct SampledRow {
  std::uint64_t line = 0;
  std::vector<std::string> cells;

  /// Trimmed, and empty past the row's end.
  [[nodiscard]] std::string_view cell(std::size_t column) const;
  /// How many cells hold more than white space.
  [[nodiscard]] std::size_t filled_cells() const;
  /// The columns that this row calls `name`: as it is spelled, or else in any case and with no '#' before it.
  [[nodiscard]] std::vector<std::size_t> columns_named(std::string_view name) const;
};

inline constexpr std::size_t table_sample_bytes = std::size_t{256} << 10;

/// The first rows of a table, up to 100 of them in its sample, less any faulty. The stream keeps its place.
std::vector<SampledRow> sample_rows(ByteStream& stream, char separator);

inline constexpr std::string_view table_separators = "\t;,|";

/// What a "sep=" line says, else the one of `table_separators` that cuts most of the first rows into the same
/// number of cells, two or more; 0 if none cuts any. The stream keeps its place.
char detect_separator(ByteStream& stream);

}  // namespace psidx::detail
