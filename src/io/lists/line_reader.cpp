#include "psidx/input/line_reader.hpp"

#include <utility>

#include "io/decoding/list_stream.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"
#include "io/stream/line_scanner.hpp"

namespace psidx {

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
    if (impl_->format == LineFormat::exact) return whole;
    const std::string_view line = detail::trim(*whole);
    if (!line.empty()) return line;
  }
  return std::nullopt;
}

std::string LineReader::place() const { return impl_->lines.place(); }

}  // namespace psidx
