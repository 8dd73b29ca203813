#include "psidx/input/line_reader.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <utility>

#include "input/characters.hpp"
#include "input/limits.hpp"
#include "input/line_scanner.hpp"
#include "input/list_stream.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace {

/// The first six columns; those that a line lacks are empty. A line with no tab is split at spaces.
std::array<std::string_view, 6> bed_columns(std::string_view line) {
  const bool has_tabs = line.find('\t') != std::string_view::npos;
  std::array<std::string_view, 6> columns;
  for (std::string_view& column : columns) {
    column = line.substr(0, line.find(has_tabs ? '\t' : ' '));
    line.remove_prefix(std::min(column.size() + 1, line.size()));
    while (!has_tabs && line.starts_with(' ')) line.remove_prefix(1);
  }
  return columns;
}

std::uint64_t bed_number(std::string_view column, std::string_view what) {
  std::uint64_t value = 0;
  const char* const end = column.data() + column.size();
  const auto [stop, error] = std::from_chars(column.data(), end, value);
  if (error == std::errc() && stop == end) return value;
  throw ArgumentError(column.empty() ? "BED needs a name, a start and an end; -r reads name:from-to"
                                     : fmt::format("the {} is '{}', not a whole number", what, column));
}

/// Whether the second and third columns are numbers, as in a row about a record named "track".
bool has_coordinates(std::string_view line) {
  const auto is_number = [](auto text) {
    return !text.empty() && text.find_first_not_of("0123456789") == text.npos;
  };
  const auto columns = bed_columns(line);
  return line.find('\t') != std::string_view::npos && is_number(columns[1]) && is_number(columns[2]);
}

bool is_bed_header(std::string_view line) {
  const std::string_view word = detail::first_word(line);
  return line.starts_with('#') || ((word == "track" || word == "browser") && !has_coordinates(line));
}

}  // namespace

BedRow parse_bed(std::string_view line) {
  const auto [record, start, end, label, score, strand] = bed_columns(line);
  return {record, bed_number(start, "start"), bed_number(end, "end"), strand};
}

struct LineReader::Impl {
  detail::LineScanner lines;
  LineFormat format;
};

LineReader::LineReader(const std::string& path, LineFormat format, const std::string& encoding,
                       NoticeHandler on_notice)
    : impl_(std::make_unique<Impl>(
          Impl{{detail::open_list(path, encoding, std::move(on_notice)), detail::LineEnds::any}, format})) {}

LineReader::LineReader(LineReader&&) noexcept = default;
LineReader& LineReader::operator=(LineReader&&) noexcept = default;
LineReader::~LineReader() = default;

std::optional<std::string_view> LineReader::next() {
  while (const auto whole = impl_->lines.read_line(detail::max_header_bytes, "the line")) {
    const std::string_view line = detail::trim(*whole);
    if (!line.empty() && (impl_->format != LineFormat::bed || !is_bed_header(line))) return line;
  }
  return std::nullopt;
}

std::string LineReader::place() const { return impl_->lines.place(); }

}  // namespace psidx
