#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "io/pattern_tables/pattern_cells.hpp"
#include "io/pattern_tables/table_headings.hpp"
#include "io/tables/table_reader.hpp"
#include "psidx/input/pattern_file_options.hpp"

namespace psidx::detail {

/// The first rows of a file of patterns, as one separator cuts them: which is the header, and what each
/// column looks like. A row that holds a sequence is never the header, nor a title above it.
class TableSample {
 public:
  TableSample(ByteStream& stream, char separator, const PatternFileOptions& options);

  [[nodiscard]] char separator() const { return separator_; }
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] bool is_empty() const { return rows_.empty(); }
  /// Null if there is none.
  [[nodiscard]] const SampledRow* header() const { return header_ ? &rows_[*header_] : nullptr; }
  /// The rows under the header.
  [[nodiscard]] std::span<const SampledRow> body() const { return std::span(rows_).subspan(first_of_body()); }
  /// Whether the options name a column in words, and whether some row has all those names.
  [[nodiscard]] bool goes_by_names() const { return !names_.empty(); }
  [[nodiscard]] bool has_names() const { return names_.empty() || header_; }

  /// A list of sequences stays one, though a few of its lines hold the separator.
  [[nodiscard]] bool looks_like_table() const;
  /// Greater for a separator that sets more of the sequences apart.
  [[nodiscard]] std::tuple<bool, std::size_t, bool, std::size_t> score() const;

  [[nodiscard]] ColumnRole role(std::size_t column) const;
  /// What half of the column's cells reach.
  [[nodiscard]] Likeness likeness(std::size_t column) const;
  /// Those of the body that are not blank, less titles and totals.
  [[nodiscard]] std::vector<std::string_view> values(std::size_t column) const;
  /// The column that a name or a number from 1 stands for. Throws InputError.
  [[nodiscard]] std::size_t resolve(const std::string& column) const;

  /// Finds a header in words that we do not know, once `column` is known to hold the sequences. In doubt a
  /// row is data, since a heading is then refused as a pattern, where a pattern would be lost unseen.
  void find_foreign_header(std::size_t column);

  /// "2 ('sequence') and 3 ('probe')".
  [[nodiscard]] std::string describe(std::span<const std::size_t> columns) const;
  [[noreturn]] void fail(const Message& cause) const;
  [[noreturn]] void fail_for_lack_of_names() const;

 private:
  [[nodiscard]] std::size_t first_of_body() const { return header_ ? *header_ + 1 : 0; }
  [[nodiscard]] bool is_title(std::size_t row) const;
  [[nodiscard]] bool is_aside(std::size_t row) const;
  [[nodiscard]] Likeness best_likeness(std::size_t row) const;
  [[nodiscard]] std::size_t count_usual_headings(std::size_t row) const;
  void find_named_header();
  void find_usual_header();

  std::string name_;
  char separator_;
  Content content_;
  std::vector<SampledRow> rows_;
  /// Of each cell.
  std::vector<std::vector<Likeness>> likenesses_;
  std::size_t width_ = 0;
  std::vector<std::string_view> names_;
  std::optional<std::size_t> header_;
};

}  // namespace psidx::detail
