#include "io/tables/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "base/format_message.hpp"
#include "io/stream/byte_marks.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"

namespace psidx::detail {
namespace {

/// What a parser gives for a size when it must see more bytes to tell.
constexpr std::size_t needs_more = std::string_view::npos;

std::size_t line_end_size(std::string_view text) {
  return text.starts_with("\r\n") ? 2 : std::min<std::size_t>(text.size(), 1);
}

std::uint64_t count_line_ends(std::string_view text) {
  std::uint64_t count = 0;
  for (;; ++count) {
    text.remove_prefix(count_before(text, is_line_end));
    if (text.empty()) return count;
    text.remove_prefix(line_end_size(text));
  }
}

struct SeparatorLine {
  char separator;
  std::size_t size;
};

/// Excel's way to declare a separator, with or without quotes around it.
std::optional<SeparatorLine> find_separator_line(ByteStream& stream) {
  const std::string_view start = stream.peek(16).substr(0, 16);
  const std::size_t size = count_before(start, is_line_end);
  std::string_view line = start.substr(0, size);
  if (line.size() == 7 && line.starts_with('"') && line.ends_with('"')) line = line.substr(1, 5);
  if (line.size() != 5 || lower_case(line.substr(0, 4)) != "sep=" || line[4] == '"') return std::nullopt;
  return SeparatorLine{line[4], size + line_end_size(start.substr(size))};
}

}  // namespace

TableReader::TableReader(ByteStream stream, char separator)
    : stream_(std::move(stream)), separator_(separator) {
  if (const auto declared = find_separator_line(stream_)) {
    separator_ = declared->separator;
    stream_.skip(declared->size);
    ++next_line_;
  }
}

bool TableReader::next_row() {
  for (std::size_t wanted = 1;;) {
    const std::string_view bytes = stream_.peek(wanted);
    if (bytes.empty()) return false;
    line_ = next_line_;
    const std::size_t size = split_row(bytes, bytes.size() < wanted);
    if (std::min(size, bytes.size()) > max_row_bytes) {
      throw InputError(fmt::format("{}: the row is longer than the limit of {} MiB; is a quote never closed?",
                                   place(), max_row_bytes >> 20));
    }
    if (size == needs_more) {  // Doubling keeps the time linear, though the row is split afresh.
      wanted = std::min(2 * bytes.size(), max_row_bytes) + 1;
      continue;
    }
    wanted = 1;
    stream_.skip(size);
    next_line_ += quoted_.empty() ? 1 : count_line_ends(bytes.substr(0, size));
    if (is_misquoted_) fail("a quote opens a cell, but none ends it; a quote inside a cell is written twice");
    undouble_quotes(size);
    if (std::ranges::any_of(cells_, [](std::string_view cell) { return !trim(cell).empty(); })) return true;
  }
}

/// Returns the size of the row that `bytes` start with. `is_all`: the stream ends where they do.
std::size_t TableReader::split_row(std::string_view bytes, bool is_all) {
  const auto ends_cell = [separator = static_cast<unsigned char>(separator_)](auto byte) {
    return is_line_end(byte) || byte == separator;
  };
  cells_.clear();
  quoted_.clear();
  is_misquoted_ = false;
  // `cat` leaves a byte-order mark at the start of a row.
  for (std::size_t at = bytes.starts_with(utf8_mark) ? utf8_mark.size() : 0;; ++at) {
    if (cells_.size() == max_table_columns) {
      throw InputError(
          fmt::format("{}: the row has more cells than the limit of {}", place(), max_table_columns));
    }
    while (separator_ == ' ' && at < bytes.size() && bytes[at] == ' ') ++at;
    const std::string_view rest = bytes.substr(at);
    std::size_t size = take_quoted_cell(rest, is_all);
    if (size == needs_more) return needs_more;
    if (size == 0) size = cells_.emplace_back(rest.substr(0, count_before(rest, ends_cell))).size();
    at += size;
    const std::string_view after = bytes.substr(at);
    if (!is_all && (after.empty() || after == "\r")) return needs_more;
    if (!after.starts_with(separator_)) return at + line_end_size(after);
  }
}

/// Returns the size of the cell in quotes that `bytes` start with, or 0 if they start with none.
std::size_t TableReader::take_quoted_cell(std::string_view bytes, bool is_all) {
  const auto after_spaces = [&](std::size_t at) {
    while (separator_ != '\t' && separator_ != ' ' && at < bytes.size() && bytes[at] == ' ') ++at;
    return at;
  };
  const std::size_t open = after_spaces(0);
  if (!bytes.substr(open).starts_with('"')) return 0;
  std::size_t close = bytes.find('"', open + 1);
  while (close != std::string_view::npos && bytes.substr(close).starts_with("\"\""))
    close = bytes.find('"', close + 2);
  if (close == std::string_view::npos) {
    if (!is_all) return needs_more;
  } else if (const std::size_t end = after_spaces(close + 1);
             end == bytes.size() || bytes[end] == separator_ || is_line_end(bytes[end])) {
    quoted_.push_back(cells_.size());
    cells_.push_back(bytes.substr(open + 1, close - open - 1));
    return end;
  }
  is_misquoted_ |= separator_ != '\t' && open == 0;
  return 0;
}

void TableReader::undouble_quotes(std::size_t row_bytes) {
  undoubled_.clear();
  for (const std::size_t number : quoted_) {
    std::string_view rest = cells_[number];
    std::size_t quote = rest.find('"');
    if (quote == std::string_view::npos) continue;
    if (undoubled_.empty()) undoubled_.reserve(row_bytes);  // So that it never moves.
    const std::size_t start = undoubled_.size();
    for (; quote != std::string_view::npos; quote = rest.find('"')) {
      undoubled_ += rest.substr(0, quote + 1);
      rest.remove_prefix(quote + 2);
    }
    undoubled_ += rest;
    cells_[number] = std::string_view(undoubled_).substr(start);
  }
}

bool TableReader::is_quoted(std::size_t column) const { return std::ranges::binary_search(quoted_, column); }

std::optional<std::string_view> TableReader::cell_that_holds_rows() const {
  if (separator_ != '\t' || cells_.size() == 1) return std::nullopt;
  for (const std::size_t number : quoted_) {
    const auto tabs = static_cast<std::uint64_t>(std::ranges::count(cells_[number], '\t'));
    if (tabs > 0 && tabs == count_line_ends(cells_[number]) * (cells_.size() - 1)) return cells_[number];
  }
  return std::nullopt;
}

std::string TableReader::place() const { return fmt::format("{}:{}", stream_.name(), line_); }

void TableReader::fail(const Message& cause) const { throw BadRow(message("{}: {}", place(), cause)); }

std::string_view SampledRow::cell(std::size_t column) const {
  return column < cells.size() ? trim(cells[column]) : "";
}

std::size_t SampledRow::filled_cells() const {
  return std::ranges::count_if(cells, [](const std::string& cell) { return !trim(cell).empty(); });
}

std::vector<std::size_t> SampledRow::columns_named(std::string_view name) const {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const std::string_view cell = trim(cells[column]);
    if (cell == trim(name)) exact.push_back(column);
    if (lower_case(trim(cell.substr(cell.starts_with('#') ? 1 : 0))) == lower_case(trim(name)))
      loose.push_back(column);
  }
  return exact.empty() ? loose : exact;
}

std::vector<SampledRow> sample_rows(ByteStream& stream, char separator) {
  constexpr std::size_t most_rows = 100;
  std::string_view sample = stream.peek(table_sample_bytes).substr(0, table_sample_bytes);
  const bool is_cut = sample.size() == table_sample_bytes;
  if (is_cut) sample = sample.substr(0, sample.find_last_of("\r\n"));
  TableReader table(ByteStream::of(stream.name(), sample), separator);
  std::vector<SampledRow> rows;
  for (std::size_t tries = 0; tries < most_rows; ++tries) {
    try {
      if (!table.next_row()) break;
      rows.push_back({table.line_number(), {table.cells().begin(), table.cells().end()}});
    } catch (const InputError&) {
      // The fault may be a long cell that the sample cuts, whose lines are no rows. Any other, reading will
      // tell.
      if (is_cut && !rows.empty()) break;
    }
  }
  return rows;
}

char detect_separator(ByteStream& stream) {
  if (const auto declared = find_separator_line(stream)) return declared->separator;
  char best = 0;
  std::size_t most_alike = 0;
  for (const char separator : table_separators) {
    std::map<std::size_t, std::size_t> rows_by_width;
    for (const SampledRow& row : sample_rows(stream, separator)) {
      if (row.cells.size() > 1 && ++rows_by_width[row.cells.size()] > most_alike) {
        ++most_alike;
        best = separator;
      }
    }
  }
  return best;
}

}  // namespace psidx::detail
