#include "query/grep_printer.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace psidx::cli {
namespace {

/// The columns that every row of a line starts with.
enum GrepColumn : std::uint8_t { path_column, line_column, text_column, match_column };

}  // namespace

GrepPrinter::GrepPrinter(Console& console, const GrepLayout& layout) : Printer(console), layout_(layout) {
  layout_.keeps_numbers = layout.keeps_numbers || layout.shows_paths || layout.shows_columns;
}

void GrepPrinter::begin(const service::Columns& columns) {
  Printer::begin(columns);
  const auto place_of = [&](std::string_view name) -> std::optional<std::size_t> {
    const auto found = std::ranges::find(columns, name, &service::Column::name);
    if (found == columns.end() || found->is_shown) return std::nullopt;
    return found - columns.begin();
  };
  has_lines_ = place_of("line").has_value();
  count_ = place_of("count");
  matches_ = place_of("matches");
  offset_ = place_of("offset");
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (columns[column].is_shown) shown_.push_back(column);
  }
}

void GrepPrinter::take_rows(const service::Rows& rows, const service::Batch& batch) {
  if (console_.json()) return Printer::take_rows(rows, batch);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (!has_lines_) {
      print_file(rows, row);
    } else if (rows[line_column].numbers[row] > 0) {
      print_line(rows, row);
    } else if (std::exchange(has_begun_group_, true)) {
      print(Colour::cyan, "--");
      out_.append('\n');
    }
    out_.flush_if_full();
  }
}

void GrepPrinter::print_file(const service::Rows& rows, std::size_t row) {
  const std::string_view path = rows[path_column].text(row);
  if (count_) {
    const std::uint64_t count = rows[*count_].numbers[row];
    if (layout_.shows_paths) print_path(path, ':');
    out_.append_number(count);
    out_.append('\n');
  } else {
    print(Colour::magenta, path);
    out_.append(layout_.ends_paths_in_nul ? '\0' : '\n');
  }
}

void GrepPrinter::print_line(const service::Rows& rows, std::size_t row) {
  const char separator = rows[match_column].numbers[row] != 0 ? ':' : '-';
  if (matches_) rows[*matches_].read_list(row, spans_);
  if (layout_.shows_paths) print_path(rows[path_column].text(row), separator);
  if (layout_.keeps_numbers) print_number(rows[line_column].numbers[row], separator);
  if (layout_.shows_columns && !spans_.empty()) print_number(1 + spans_.front().start, separator);
  if (offset_) print_number(rows[*offset_].numbers[row], separator);
  std::string_view rest = rows[text_column].text(row);
  std::uint64_t done = layout_.only_matching && !spans_.empty() ? spans_.front().start : 0;
  for (const auto& [start, end] : spans_) {
    if (start == end) continue;
    out_.write_text(rest.substr(0, start - done));
    print(Colour::red, rest.substr(start - done, end - start));
    rest.remove_prefix(end - std::exchange(done, end));
  }
  // The CR of a CRLF would send the cursor back over the line.
  if (!shown_.empty() && rest.ends_with('\r')) rest.remove_suffix(1);
  out_.write_text(rest);
  for (const std::size_t column : shown_) {
    out_.append('\t');
    service::append_context(out_, rows[column].text(row));
  }
  out_.append('\n');
}

void GrepPrinter::print_path(std::string_view path, char separator) {
  print(Colour::magenta, path);
  layout_.ends_paths_in_nul ? out_.append('\0') : print(Colour::cyan, {&separator, 1});
}

void GrepPrinter::print_number(std::uint64_t number, char separator) {
  console_.colour() ? print(Colour::green, std::to_string(number)) : out_.append_number(number);
  print(Colour::cyan, {&separator, 1});
}

void GrepPrinter::print(Colour colour, std::string_view text) {
  if (!console_.colour()) return out_.write_text(text);
  Buffer shown;
  out_.is_terminal() ? append_for_terminal(shown, text) : shown.append(text);
  out_.append(console_.paint(colour, shown.view()));
}

}  // namespace psidx::cli
