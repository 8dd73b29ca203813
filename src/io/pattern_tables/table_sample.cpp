#include "io/pattern_tables/table_sample.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "base/format_message.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/excerpt.hpp"
#include "io/tables/table_header.hpp"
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

/// Whether two rows have names of one series, such as p1 and p2, or numbers, in the same column.
bool are_of_one_series(const SampledRow& one, const SampledRow& other) {
  const auto series = [](std::string_view cell) {
    return std::string_view(cell.begin(), std::ranges::find_if_not(cell, is_letter));
  };
  for (std::size_t column = 0; column < one.cells.size(); ++column) {
    const std::string_view first = one.cell(column);
    const std::string_view second = other.cell(column);
    if (first.empty() || second.empty() || series(first) != series(second)) continue;
    if (!series(first).empty() || (is_digit(first.front()) && is_digit(second.front()))) return true;
  }
  return false;
}

}  // namespace

TableSample::TableSample(ByteStream& stream, char separator, const PatternFileOptions& options)
    : name_(stream.name()),
      separator_(separator),
      content_(content_of(options)),
      rows_(sample_rows(stream, separator)) {
  for (const SampledRow& row : rows_) {
    width_ = std::max(width_, row.cells.size());
    std::vector<Likeness>& found = likenesses_.emplace_back(row.cells.size());
    if (content_ == Content::text) continue;
    std::ranges::transform(row.cells, found.begin(),
                           [this](const std::string& cell) { return likeness_to_sequence(cell, content_); });
  }
  for (const std::string& column : options.columns) {
    if (!column_number(column)) names_.push_back(column);
  }
  if (!options.label.empty() && !column_number(options.label)) names_.push_back(options.label);
  names_.empty() ? find_usual_header() : find_named_header();
}

/// A row of one filled cell in a wider table, unless that is a primer.
bool TableSample::is_title(std::size_t row) const {
  return width_ > 1 && rows_[row].filled_cells() == 1 &&
         (content_ != Content::dna || best_likeness(row) != Likeness::likely);
}

bool TableSample::is_aside(std::size_t row) const {
  const std::string_view first = rows_[row].cell(0);
  return content_ != Content::text &&
         (is_comment_line(first) || (is_total(first) && best_likeness(row) != Likeness::likely));
}

Likeness TableSample::best_likeness(std::size_t row) const { return std::ranges::max(likenesses_[row]); }

/// 0 unless the row can be a header.
std::size_t TableSample::count_usual_headings(std::size_t row) const {
  std::size_t usual = 0;
  Likeness others = Likeness::none;
  for (std::size_t column = 0; column < rows_[row].cells.size(); ++column) {
    const std::string_view cell = rows_[row].cell(column);
    // Of a lone column, only a word for its patterns is the heading.
    const auto [role, is_usual] = parse_heading(cell);
    if (is_usual && (width_ > 1 || (role >= ColumnRole::subject && cell.size() > 1))) {
      ++usual;
    } else {
      others = std::max(others, likenesses_[row][column]);
      if (content_ == Content::dna && is_mostly_bases(cell)) others = std::max(others, Likeness::possible);
    }
  }
  if (usual >= 2) return content_ == Content::dna && others >= Likeness::flawed ? 0 : usual;
  if (content_ == Content::text) return rows_[row].filled_cells() == 1 ? usual : 0;
  // PEPTIDE is a peptide, unless its neighbours are headings too.
  return others != Likeness::none || std::ranges::count(rows_[row].cells, "PEPTIDE") > 0 ? 0 : usual;
}

void TableSample::find_usual_header() {
  std::size_t most = 0;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (is_title(row)) continue;
    const std::size_t usual = count_usual_headings(row);
    if (usual == 0 && best_likeness(row) != Likeness::none && !is_aside(row)) return;
    // Any row of text may be data, so only what is shaped like a title may stand above its header.
    const bool is_placed =
        content_ != Content::text || is_under_titles(std::span(rows_).first(row), rows_[row]);
    if (usual > most && is_placed) {
      most = usual;
      header_ = row;
    }
    if (header_ && content_ == Content::text) return;
  }
}

/// A title may repeat a column's name, so a row of several cells comes first.
void TableSample::find_named_header() {
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    const auto is_lacking = [&](std::string_view name) { return rows_[row].columns_named(name).empty(); };
    if (std::ranges::any_of(names_, is_lacking)) {
      if (content_ == Content::dna && best_likeness(row) == Likeness::likely && !is_aside(row)) return;
      continue;
    }
    if (!header_ || rows_[row].filled_cells() > 1) header_ = row;
    if (rows_[row].filled_cells() > 1) return;
  }
}

void TableSample::find_foreign_header(std::size_t column) {
  if (header_ || goes_by_names() || width_ == 1 || content_ == Content::text) return;
  const auto is_data = [&](const SampledRow& row) {
    const std::string_view cell = row.cell(column);
    if (cell.empty() || row.filled_cells() == 1)
      return best_likeness(&row - rows_.data()) >= Likeness::flawed;
    return likenesses_[&row - rows_.data()][column] != Likeness::none ||
           (content_ == Content::dna && is_mostly_bases(cell)) ||
           (!is_capitalised_word(first_word(cell)) && parse_sequence(cell, content_));
  };
  const auto first_data = std::ranges::find_if(rows_, is_data);
  if (first_data == rows_.end()) return;
  for (auto row = rows_.begin(); row != first_data; ++row) {
    if (row->filled_cells() == 1 || row->cell(column).empty()) continue;
    if (are_of_one_series(*row, *first_data)) return;
    header_ = row - rows_.begin();
    // A title has an empty row below it.
    if (row->line + 1 == (row + 1)->line && row->filled_cells() >= first_data->filled_cells()) return;
  }
}

bool TableSample::looks_like_table() const {
  if (header_ && rows_[*header_].cells.size() > 1) return true;
  std::size_t whole = 0;
  std::size_t cut = 0;
  for (std::size_t row = first_of_body(); row < rows_.size(); ++row) {
    if (best_likeness(row) == Likeness::none || is_aside(row)) continue;
    // A separator within brackets parts the letters of a class, as in [C,T].
    const std::string_view first = rows_[row].cell(0);
    const bool is_in_class = std::ranges::count(first, '[') > std::ranges::count(first, ']');
    const std::size_t cells = separator_ == '\t' ? rows_[row].filled_cells() : rows_[row].cells.size();
    ++(cells > 1 && !is_in_class ? cut : whole);
  }
  // A list takes a tab for a space, so it can read both kinds of line.
  return cut > 0 && whole <= (separator_ == '\t' ? 0 : cut);
}

std::tuple<bool, std::size_t, bool, std::size_t> TableSample::score() const {
  std::size_t sequences = 0;
  std::size_t cut = 0;
  for (std::size_t row = first_of_body(); row < rows_.size(); ++row) {
    if (rows_[row].cells.size() == 1) continue;
    ++cut;
    sequences += std::ranges::count(likenesses_[row], Likeness::likely);
  }
  return {has_names(), sequences, header_ && rows_[*header_].cells.size() > 1, cut};
}

ColumnRole TableSample::role(std::size_t column) const {
  return header_ ? parse_heading(rows_[*header_].cell(column)).role : ColumnRole::unknown;
}

Likeness TableSample::likeness(std::size_t column) const {
  std::vector<Likeness> cells;
  for (std::size_t row = first_of_body(); row < rows_.size(); ++row) {
    const std::string_view cell = rows_[row].cell(column);
    if (!cell.empty() && !is_placeholder(cell) && !is_title(row) && !is_aside(row))
      cells.push_back(likenesses_[row][column]);
  }
  std::ranges::sort(cells);
  return cells.empty() ? Likeness::none : cells[cells.size() / 2];
}

std::vector<std::string_view> TableSample::values(std::size_t column) const {
  std::vector<std::string_view> cells;
  for (std::size_t row = first_of_body(); row < rows_.size(); ++row) {
    const std::string_view cell = rows_[row].cell(column);
    if (!cell.empty() && !is_title(row) && !is_aside(row)) cells.push_back(cell);
  }
  return cells;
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

std::string TableSample::describe(std::span<const std::size_t> columns) const {
  std::string text;
  for (std::size_t i = 0; i < std::min(columns.size(), most_listed_columns); ++i) {
    text += fmt::format("{}{}", i == 0 ? "" : i + 1 < columns.size() ? ", " : " and ", columns[i] + 1);
    const std::string_view heading = header_ ? rows_[*header_].cell(columns[i]) : "";
    if (!heading.empty()) text += fmt::format(" ({})", excerpt(heading));
  }
  return text;
}

void TableSample::fail(const Message& cause) const { throw InputError(message("{}: {}", name_, cause)); }

void TableSample::fail_for_lack_of_names() const {
  const auto widest = std::ranges::max_element(rows_, {}, &SampledRow::filled_cells);
  const auto missing =
      std::ranges::find_if(names_, [&](auto name) { return widest->columns_named(name).empty(); });
  if (missing == names_.end()) fail(fmt::format("has sequences above its header, line {}", widest->line));
  std::vector<std::string> headings;
  for (std::size_t column = 0; column < std::min(widest->cells.size(), most_listed_columns); ++column)
    headings.push_back(excerpt(widest->cell(column)));
  fail(fmt::format("has no column named {}; line {} has {}", excerpt(*missing), widest->line,
                   fmt::join(headings, ", ")));
}

}  // namespace psidx::detail
