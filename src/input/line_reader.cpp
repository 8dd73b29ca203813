#include "psidx/input/line_reader.hpp"

#include <utility>

#include "input/characters.hpp"
#include "input/limits.hpp"
#include "input/line_scanner.hpp"
#include "input/list_stream.hpp"

namespace psidx {
namespace {

/// Whether the second and third columns are numbers, as in a row about a record named "track".
bool has_coordinates(std::string_view line) {
  for (int column = 2; column <= 3; ++column) {
    const std::size_t tab = line.find('\t');
    if (tab == std::string_view::npos) return false;
    line.remove_prefix(tab + 1);
    const std::string_view value = line.substr(0, line.find('\t'));
    if (value.empty() || value.find_first_not_of("0123456789") != std::string_view::npos) return false;
  }
  return true;
}

bool is_bed_header(std::string_view line) {
  const std::string_view word = detail::first_word(line);
  return line.starts_with('#') || ((word == "track" || word == "browser") && !has_coordinates(line));
}

}  // namespace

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
