#pragma once

#include <span>

#include "input/pattern_cells.hpp"
#include "input/pattern_columns.hpp"
#include "input/table_reader.hpp"

namespace psidx::detail {

/// The first rows of a file, as one separator cuts them.
class TableSample {
 public:
  TableSample(ByteStream& stream, char separator, const PatternFileOptions& options);
  [[nodiscard]] bool is_empty() const { return rows_.empty(); }
  [[nodiscard]] std::size_t width() const { return width_; }
  /// Whether some row has all the columns that the options name.
  [[nodiscard]] bool has_names() const { return names_.empty() || header_; }
  [[nodiscard]] bool goes_by_names() const { return !names_.empty(); }

  /// A list of sequences stays one, though some of its lines hold a comma or a tab.
  [[nodiscard]] bool looks_like_table() const;
  /// The columns that look most like sequences, if any does.
  [[nodiscard]] std::vector<std::size_t> sequence_columns() const;
  [[nodiscard]] std::size_t resolve(const std::string& column) const;
  TableLayout lay_out(std::vector<std::size_t> columns);
  /// "2 ('sequence') and 3 ('probe')".
  [[nodiscard]] std::string describe(std::span<const std::size_t> columns) const;
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail_for_lack_of_names() const;

 private:
  [[nodiscard]] Content content() const { return options_->protein ? Content::protein : Content::dna; }

  /// A title may repeat a column's name, so a row of several cells comes first.
  void find_named_header();
  [[nodiscard]] static bool is_usual_header(const SampledRow& row);
  [[nodiscard]] Likeness likeness(const SampledRow& row, std::size_t column) const;
  [[nodiscard]] std::optional<std::size_t> first_row_with(Likeness least) const;
  [[nodiscard]] bool is_title(const SampledRow& row) const { return width_ > 1 && row.cells.size() == 1; }

  /// What half of the column's cells reach.
  [[nodiscard]] Likeness likeness(std::size_t column) const;
  /// Finds the header, if there is one, with no name to go by. In doubt a row is data, since a pattern that
  /// is left out is worse than a heading that counts 0.
  std::size_t find_first_row(std::size_t column);
  /// It passes over a column of sequences, and one of row numbers with no heading, as R and pandas write.
  [[nodiscard]] std::optional<std::size_t> first_other_column(std::span<const std::size_t> taken,
                                                              std::size_t first_row) const;

  std::string name_;
  char separator_;
  std::vector<SampledRow> rows_;
  const PatternFileOptions* options_;
  std::size_t width_ = 0;
  std::vector<std::string_view> names_;
  /// Places in `rows_`. The second is a guess, by which columns are judged before the header is known.
  std::optional<std::size_t> header_;
  std::size_t first_data_ = 0;
};

}  // namespace psidx::detail
