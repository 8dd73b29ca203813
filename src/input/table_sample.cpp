#include "input/table_sample.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <tuple>

#include "input/characters.hpp"
#include "input/excerpt.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

constexpr std::size_t most_listed_columns = 20;

/// From 1, if `column` is a number and no name.
std::optional<std::size_t> column_number(std::string_view column) {
  std::size_t number = 0;
  const auto [stop, error] = std::from_chars(column.begin(), column.end(), number);
  return error == std::errc() && stop == column.end() ? std::optional(number) : std::nullopt;
}

std::string_view cell_of(const SampledRow& row, std::size_t column) {
  return column < row.cells.size() ? trim(row.cells[column]) : "";
}

}  // namespace

TableSample::TableSample(ByteStream& stream, char separator, const PatternFileOptions& options)
    : name_(stream.name()), separator_(separator), rows_(sample_rows(stream, separator)), options_(&options) {
  for (const SampledRow& row : rows_) width_ = std::max(width_, row.cells.size());
  for (const std::string& column : options.columns) {
    if (!column_number(column)) names_.push_back(column);
  }
  if (!options.label.empty() && !column_number(options.label)) names_.push_back(options.label);
  find_named_header();
  first_data_ =
      header_ ? *header_ + 1
              : first_row_with(Likeness::likely).value_or(first_row_with(Likeness::possible).value_or(0));
}

bool TableSample::looks_like_table() const {
  const auto is_cut = [this](const SampledRow& row) {
    return (separator_ == '\t' ? row.filled_cells() : row.cells.size()) > 1;
  };
  const auto first = std::ranges::find_if(rows_, is_cut);
  const auto is_listed = [this](const SampledRow& row) { return likeness(row, 0) == Likeness::likely; };
  const bool has_list_above = content() == Content::dna && std::any_of(rows_.begin(), first, is_listed);
  return first != rows_.end() && !has_list_above &&
         2 * std::count_if(first, rows_.end(), is_cut) >= rows_.end() - first;
}

std::vector<std::size_t> TableSample::sequence_columns() const {
  const std::size_t label = options_->label.empty() ? width_ : resolve(options_->label);
  std::vector<std::size_t> likely;
  std::vector<std::size_t> either;
  for (std::size_t column = 0; column < width_; ++column) {
    // Genes and proteins have names that could be sequences.
    const bool is_for_names =
        std::ranges::any_of(std::span(rows_).first(first_data_),
                            [&](const SampledRow& row) { return is_heading_of_names(cell_of(row, column)); });
    const Likeness found =
        column == label || (is_for_names && width_ > 1) ? Likeness::none : likeness(column);
    if (found == Likeness::likely) likely.push_back(column);
    if (found != Likeness::none) either.push_back(column);
  }
  return likely.size() >= (options_->pairs ? 2 : 1) ? likely : either;
}

std::size_t TableSample::resolve(const std::string& column) const {
  if (const auto number = column_number(column)) {
    if (*number == 0) fail("has no column 0: columns count from 1");
    if (*number > width_) fail(fmt::format("has no column {}, only {}", *number, width_));
    return *number - 1;
  }
  if (!header_) fail_for_lack_of_names();
  const std::vector<std::size_t> found = rows_[*header_].columns_named(column);
  if (found.size() > 1) {
    fail(fmt::format("columns {} and {} are both named {}; give a number", found[0] + 1, found[1] + 1,
                     excerpt(column)));
  }
  return found.front();
}

TableLayout TableSample::lay_out(std::vector<std::size_t> columns) {
  const std::size_t first_row = header_ ? *header_ + 1 : find_first_row(columns.front());
  TableLayout layout{.separator = separator_, .header = {}, .columns = std::move(columns), .label = {}};
  if (first_row > 0) layout.first_line = rows_[first_row - 1].line + 1;
  // Under a lone heading there is nothing to separate, so a comma is data.
  if (goes_by_names() && header_ && rows_[*header_].cells.size() == 1) layout.separator = '\0';
  if (header_) layout.header = rows_[*header_].cells;
  layout.label =
      options_->label.empty() ? first_other_column(layout.columns, first_row) : resolve(options_->label);
  return layout;
}

std::string TableSample::describe(std::span<const std::size_t> columns) const {
  std::string text;
  for (std::size_t i = 0; i < std::min(columns.size(), most_listed_columns); ++i) {
    text += fmt::format("{}{}", i == 0 ? "" : i + 1 < columns.size() ? ", " : " and ", columns[i] + 1);
    const std::string_view heading = header_ ? cell_of(rows_[*header_], columns[i]) : "";
    if (!heading.empty()) text += fmt::format(" ({})", excerpt(heading));
  }
  return text;
}

void TableSample::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", name_, cause));
}

void TableSample::fail_for_lack_of_names() const {
  const auto widest = std::ranges::max_element(rows_, {}, &SampledRow::filled_cells);
  std::vector<std::string> headings;
  for (const std::string& cell :
       std::span(widest->cells).first(std::min(widest->cells.size(), most_listed_columns))) {
    headings.push_back(excerpt(trim(cell)));
  }
  const auto missing =
      std::ranges::find_if(names_, [&](auto name) { return widest->columns_named(name).empty(); });
  fail(fmt::format("has no column named {}; line {} has {}", excerpt(*missing), widest->line,
                   fmt::join(headings, ", ")));
}

void TableSample::find_named_header() {
  for (std::size_t row = 0; row < rows_.size() && !names_.empty(); ++row) {
    if (std::ranges::any_of(names_, [&](auto name) { return rows_[row].columns_named(name).empty(); }))
      continue;
    if (!header_ || rows_[row].filled_cells() > 1) header_ = row;
    if (rows_[row].filled_cells() > 1) return;
  }
}

bool TableSample::is_usual_header(const SampledRow& row) {
  const auto usual = static_cast<std::size_t>(std::ranges::count_if(row.cells, is_usual_heading));
  return usual >= std::min<std::size_t>(2, row.filled_cells());
}

Likeness TableSample::likeness(const SampledRow& row, std::size_t column) const {
  const std::string_view cell = cell_of(row, column);
  const Likeness found = options_->sequences ? likeness_to_sequence(cell, content()) : Likeness::none;
  // PEPTIDE is a peptide, unless its neighbours are headings too.
  const bool is_heading =
      found != Likeness::none && is_usual_heading(cell) && (cell != "PEPTIDE" || is_usual_header(row));
  return is_heading ? Likeness::none : found;
}

std::optional<std::size_t> TableSample::first_row_with(Likeness least) const {
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    for (std::size_t column = 0; column < rows_[row].cells.size() && !is_title(rows_[row]); ++column) {
      if (likeness(rows_[row], column) >= least) return row;
    }
  }
  return std::nullopt;
}

Likeness TableSample::likeness(std::size_t column) const {
  std::vector<Likeness> cells;
  for (const SampledRow& row : std::span(rows_).subspan(first_data_)) {
    if (!is_title(row) && !cell_of(row, column).empty()) cells.push_back(likeness(row, column));
  }
  std::ranges::sort(cells);
  return cells.empty() ? Likeness::none : cells[cells.size() / 2];
}

std::size_t TableSample::find_first_row(std::size_t column) {
  const auto is_sequence = [&](const SampledRow& row) {
    return likeness(row, column) != Likeness::none && !is_title(row);
  };
  const auto first_sequence = std::ranges::find_if(rows_, is_sequence);
  const auto is_full = [this](const SampledRow& row) {
    return row.filled_cells() >= std::min<std::size_t>(width_, 2);
  };
  const auto first_full = std::ranges::find_if(rows_, is_full);
  // In text, and in a lone column, only its words tell a header.
  if (first_sequence == rows_.end() || width_ == 1) {
    const auto last =
        first_sequence != rows_.end() || first_full == rows_.end() ? first_sequence : first_full + 1;
    const auto found = std::find_if(first_full, last, is_usual_header);
    if (found == last) return 0;
    header_ = found - rows_.begin();
    return *header_ + 1;
  }
  const std::span<const SampledRow> above(rows_.begin(), first_sequence);
  const auto merit = [&](const SampledRow& row) {
    const std::string_view cell = cell_of(row, column);
    return std::tuple(is_full(row) && !cell.empty(), is_usual_heading(cell), row.filled_cells());
  };
  const auto best = std::ranges::max_element(above, {}, merit);
  if (best != above.end() && std::get<0>(merit(*best))) {
    header_ = best - above.begin();
    return *header_ + 1;
  }
  return std::min(first_full, first_sequence) - rows_.begin();
}

std::optional<std::size_t> TableSample::first_other_column(std::span<const std::size_t> taken,
                                                           std::size_t first_row) const {
  std::optional<std::size_t> unheaded;
  for (std::size_t column = 0; column < width_; ++column) {
    const auto is_filled = [&](const SampledRow& row) { return !cell_of(row, column).empty(); };
    if (std::ranges::count(taken, column) > 0 ||
        std::ranges::none_of(std::span(rows_).subspan(first_row), is_filled) ||
        (content() == Content::dna && likeness(column) == Likeness::likely)) {
      continue;
    }
    if (!header_ || is_filled(rows_[*header_])) return column;
    if (!unheaded) unheaded = column;
  }
  return unheaded;
}

}  // namespace psidx::detail
