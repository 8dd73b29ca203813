#include "input/pattern_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "input/characters.hpp"
#include "input/excerpt.hpp"
#include "input/file_name.hpp"
#include "input/pattern_cells.hpp"
#include "input/table_reader.hpp"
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

std::size_t filled_cells(const SampledRow& row) {
  return std::ranges::count_if(row.cells, [](const std::string& cell) { return !trim(cell).empty(); });
}

/// The columns that `row` calls `name`: as it is spelled, or else in any case and with no '#' before it.
std::vector<std::size_t> columns_named(const SampledRow& row, std::string_view name) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const std::string_view cell = cell_of(row, column);
    if (cell == trim(name)) exact.push_back(column);
    if (lower_case(trim(cell.substr(cell.starts_with('#') ? 1 : 0))) == lower_case(trim(name)))
      loose.push_back(column);
  }
  return exact.empty() ? loose : exact;
}

/// The first rows of a file, as one separator cuts them.
class TableSample {
 public:
  TableSample(ByteStream& stream, char separator, const PatternFileOptions& options)
      : name_(stream.name()),
        separator_(separator),
        rows_(sample_rows(stream, separator)),
        options_(&options) {
    for (const SampledRow& row : rows_) width_ = std::max(width_, row.cells.size());
    for (const std::string& column : options.columns) {
      if (!column_number(column)) names_.push_back(column);
    }
    if (!options.label.empty() && !column_number(options.label)) names_.push_back(options.label);
    find_named_header();
  }

  [[nodiscard]] bool is_empty() const { return rows_.empty(); }
  /// Whether some row has all the columns that the options name.
  [[nodiscard]] bool has_names() const { return names_.empty() || header_; }

  /// A list of sequences stays one, though some of its lines hold a comma or a tab.
  [[nodiscard]] bool looks_like_table() const {
    const auto is_cut = [this](const SampledRow& row) {
      return (separator_ == '\t' ? filled_cells(row) : row.cells.size()) > 1;
    };
    const auto first = std::ranges::find_if(rows_, is_cut);
    const auto is_listed = [this](const SampledRow& row) { return likeness(row, 0) == Likeness::likely; };
    const bool has_list_above = content() == Content::dna && std::any_of(rows_.begin(), first, is_listed);
    return first != rows_.end() && !has_list_above &&
           2 * std::count_if(first, rows_.end(), is_cut) >= rows_.end() - first;
  }

  /// The columns that look most like sequences, if any does.
  [[nodiscard]] std::vector<std::size_t> sequence_columns() const {
    const auto label = options_->label.empty() ? std::nullopt : std::optional(resolve(options_->label));
    std::vector<std::size_t> likely;
    std::vector<std::size_t> either;
    for (std::size_t column = 0; column < width_; ++column) {
      const Likeness found = column == label ? Likeness::none : likeness(column);
      if (found == Likeness::likely) likely.push_back(column);
      if (found != Likeness::none) either.push_back(column);
    }
    return likely.size() >= (options_->pairs ? 2 : 1) ? likely : either;
  }

  [[nodiscard]] std::size_t resolve(const std::string& column) const {
    if (const auto number = column_number(column)) {
      if (*number == 0) fail("has no column 0: columns count from 1");
      if (*number > width_) fail(fmt::format("has no column {}, only {}", *number, width_));
      return *number - 1;
    }
    if (!header_) fail_for_lack_of_names();
    const std::vector<std::size_t> found = columns_named(rows_[*header_], column);
    if (found.size() > 1) {
      fail(fmt::format("columns {} and {} are both named {}; give a number", found[0] + 1, found[1] + 1,
                       excerpt(column)));
    }
    return found.front();
  }

  TableLayout lay_out(std::vector<std::size_t> columns) {
    const std::size_t first_row = header_ ? *header_ + 1 : find_first_row(columns.front());
    TableLayout layout{.separator = separator_, .header = {}, .columns = std::move(columns), .label = {}};
    if (first_row > 0) layout.first_line = rows_[first_row - 1].line + 1;
    if (header_) layout.header = rows_[*header_].cells;
    layout.label =
        options_->label.empty() ? first_other_column(layout.columns, first_row) : resolve(options_->label);
    return layout;
  }

  /// "2 ('sequence') and 3 ('probe')".
  [[nodiscard]] std::string describe(std::span<const std::size_t> columns) const {
    std::string text;
    for (std::size_t i = 0; i < std::min(columns.size(), most_listed_columns); ++i) {
      text += fmt::format("{}{}", i == 0 ? "" : i + 1 < columns.size() ? ", " : " and ", columns[i] + 1);
      const std::string_view heading = header_ ? cell_of(rows_[*header_], columns[i]) : "";
      if (!heading.empty()) text += fmt::format(" ({})", excerpt(heading));
    }
    return text;
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", name_, cause));
  }

 private:
  [[nodiscard]] Content content() const { return options_->protein ? Content::protein : Content::dna; }

  /// A title may repeat a column's name, so a row of several cells comes first.
  void find_named_header() {
    for (std::size_t row = 0; row < rows_.size() && !names_.empty(); ++row) {
      if (std::ranges::any_of(names_, [&](auto name) { return columns_named(rows_[row], name).empty(); }))
        continue;
      if (!header_ || filled_cells(rows_[row]) > 1) header_ = row;
      if (filled_cells(rows_[row]) > 1) return;
    }
  }

  /// A lone PEPTIDE beside a name is one.
  [[nodiscard]] static bool is_usual_header(const SampledRow& row) {
    const auto usual = static_cast<std::size_t>(std::ranges::count_if(row.cells, is_usual_heading));
    return usual >= std::min<std::size_t>(2, filled_cells(row));
  }

  [[nodiscard]] Likeness likeness(const SampledRow& row, std::size_t column) const {
    const std::string_view cell = cell_of(row, column);
    const Likeness found = options_->sequences ? likeness_to_sequence(cell, content()) : Likeness::none;
    const bool is_heading =
        found != Likeness::none && is_usual_heading(cell) && (cell != "PEPTIDE" || is_usual_header(row));
    return is_heading ? Likeness::none : found;
  }

  /// What half of the column's cells reach, from the first that could be a sequence.
  [[nodiscard]] Likeness likeness(std::size_t column) const {
    std::vector<Likeness> cells;
    for (std::size_t row = header_ ? *header_ + 1 : 0; row < rows_.size(); ++row) {
      const bool is_title = width_ > 1 && rows_[row].cells.size() == 1;
      if (is_title || cell_of(rows_[row], column).empty()) continue;
      const Likeness found = likeness(rows_[row], column);
      if (found != Likeness::none || !cells.empty()) cells.push_back(found);
    }
    std::ranges::sort(cells);
    return cells.empty() ? Likeness::none : cells[cells.size() / 2];
  }

  /// Finds the header, if there is one, with no name to go by. In doubt a row is data, since a pattern that
  /// is left out is worse than a heading that counts 0.
  std::size_t find_first_row(std::size_t column) {
    const auto is_sequence = [&](const SampledRow& row) {
      return likeness(row, column) != Likeness::none && (width_ == 1 || row.cells.size() > 1);
    };
    const auto first_sequence = std::ranges::find_if(rows_, is_sequence);
    const bool has_sequences = first_sequence != rows_.end();
    // Text has no mark of its own, so only what is above the second full row can be a header.
    const auto is_full = [this](const SampledRow& row) {
      return filled_cells(row) >= std::min<std::size_t>(width_, 2);
    };
    const auto first_full = std::ranges::find_if(rows_, is_full);
    if (!has_sequences) {
      if (first_full == rows_.end() || !is_usual_header(*first_full)) return 0;
      header_ = first_full - rows_.begin();
      return *header_ + 1;
    }
    const std::span<const SampledRow> above(rows_.begin(), first_sequence);
    const auto merit = [&](const SampledRow& row) {
      const std::string_view cell = cell_of(row, column);
      return std::tuple(is_full(row) && !cell.empty(), is_usual_heading(cell), filled_cells(row));
    };
    const auto best = std::ranges::max_element(above, {}, merit);
    if (best != above.end() && std::get<0>(merit(*best))) {
      header_ = best - above.begin();
      return *header_ + 1;
    }
    return std::min(first_full, first_sequence) - rows_.begin();
  }

  /// It passes over a column of sequences, and one of row numbers with no heading, as R and pandas write.
  [[nodiscard]] std::optional<std::size_t> first_other_column(std::span<const std::size_t> taken,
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

  [[noreturn]] void fail_for_lack_of_names() const {
    const auto widest = std::ranges::max_element(rows_, {}, filled_cells);
    std::vector<std::string> headings;
    for (const std::string& cell :
         std::span(widest->cells).first(std::min(widest->cells.size(), most_listed_columns))) {
      headings.push_back(excerpt(trim(cell)));
    }
    const auto missing =
        std::ranges::find_if(names_, [&](auto name) { return columns_named(*widest, name).empty(); });
    fail(fmt::format("has no column named {}; line {} has {}", excerpt(*missing), widest->line,
                     fmt::join(headings, ", ")));
  }

  std::string name_;
  char separator_;
  std::vector<SampledRow> rows_;
  const PatternFileOptions* options_;
  std::size_t width_ = 0;
  std::vector<std::string_view> names_;
  /// Its place in `rows_`.
  std::optional<std::size_t> header_;
};

/// The separator that cuts the rows most evenly comes first. Commas in one column of text can mislead it.
std::vector<char> separators_to_try(ByteStream& stream, const PatternFileOptions& options) {
  std::vector<char> separators;
  if (const char likeliest = detect_separator(stream)) separators.push_back(likeliest);
  if (extension_of(stream.name()) == "tsv" && !options.sequences) separators.insert(separators.begin(), '\t');
  if (options.pairs && separators.empty()) separators.push_back(' ');
  separators.insert(separators.end(), {',', '\t', ';'});
  return separators;
}

TableLayout layout_as_told(ByteStream& stream, const PatternFileOptions& options, Notices& notices) {
  const std::vector<char> separators = separators_to_try(stream, options);
  const auto suits = [&](char separator) { return TableSample(stream, separator, options).has_names(); };
  const auto suited = std::ranges::find_if(separators, suits);
  TableSample sample(stream, suited == separators.end() ? separators.front() : *suited, options);
  if (sample.is_empty()) return {.separator = separators.front(), .header = {}, .columns = {0}, .label = {}};
  std::vector<std::size_t> columns;
  for (const std::string& column : options.columns) columns.push_back(sample.resolve(column));
  TableLayout layout = sample.lay_out(std::move(columns));
  if (!layout.header.empty() &&
      std::ranges::all_of(options.columns, [](auto& name) { return column_number(name).has_value(); })) {
    notices.note(stream.name(), fmt::format("line {} is taken for the header", layout.first_line - 1));
  }
  return layout;
}

TableLayout layout_of_sequences(TableSample& sample, const std::vector<std::size_t>& columns,
                                const std::string& name, bool pairs, Notices& notices) {
  TableLayout layout = sample.lay_out(columns);
  const std::string described = sample.describe(columns);
  if (columns.size() > (pairs ? 2 : 1)) {
    sample.fail(fmt::format(
        "columns {} hold sequences; {}", described,
        pairs ? "name the forward and the reverse primer's with --column, twice"
              : "choose with --column, which may be repeated, or give pairs of primers to 'psidx pcr'"));
  }
  if (pairs && columns == std::vector<std::size_t>{1, 2}) return layout;  // That is what was asked for.
  notices.note(
      name,
      fmt::format(
          "read as a table, from line {}: patterns from column{} {}{}; --column and --label choose others",
          layout.first_line, pairs ? "s" : "", described,
          layout.label ? ", labels from column " + sample.describe({&*layout.label, 1}) : ""));
  return layout;
}

}  // namespace

std::optional<TableLayout> find_table_layout(ByteStream& stream, const PatternFileOptions& options,
                                             Notices& notices) {
  if (!options.columns.empty()) return layout_as_told(stream, options, notices);
  const std::string extension = extension_of(stream.name());
  const bool is_table =
      options.pairs || extension == "csv" || extension == "tsv" || stream.peek().starts_with('"');
  constexpr std::size_t sniffed_bytes = 16 << 10;
  const std::string_view start = stream.peek(sniffed_bytes).substr(0, sniffed_bytes);
  if (!is_table && start.find_first_of(table_separators) == std::string_view::npos) return std::nullopt;

  bool has_tabs = false;
  std::optional<TableSample> unnamed;
  const std::vector<char> separators = separators_to_try(stream, options);
  for (const char separator : separators) {
    TableSample sample(stream, separator, options);
    if (sample.is_empty() && options.pairs) return layout_as_told(stream, options, notices);
    if (!sample.looks_like_table() && !(is_table && separator == separators.front())) continue;
    if (!sample.has_names()) {
      if (!unnamed) unnamed = std::move(sample);
      continue;
    }
    const std::vector<std::size_t> columns = sample.sequence_columns();
    if (columns.size() >= (options.pairs ? 2 : 1)) {
      return layout_of_sequences(sample, columns, stream.name(), options.pairs, notices);
    }
    has_tabs |= separator == '\t' && sample.looks_like_table();
  }
  if (unnamed && !unnamed->is_empty())
    static_cast<void>(unnamed->resolve(options.label));  // It names what is missing.
  if (options.pairs) {
    throw InputError(stream.name() +
                     ": is no table of name, forward primer and reverse primer; if it is, name "
                     "the primers' columns with --column, twice");
  }
  // The checker warns of a comma, but it drops a tab.
  if (has_tabs)
    notices.warn(stream.name(),
                 "has tabs, but no column of sequences, so each line is one pattern; give --column");
  return std::nullopt;
}

}  // namespace psidx::detail
