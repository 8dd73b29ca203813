#include "io/stream/line_scanner.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/format_message.hpp"
#include "io/stream/characters.hpp"

namespace psidx::detail {

bool ends_lines_in_returns(ByteStream& stream) {
  constexpr std::size_t sample = std::size_t{64} << 10;
  const std::string_view start = stream.peek(sample + 1).substr(0, sample + 1);
  return start.find('\n') == std::string_view::npos && start.find('\r') < sample;
}

LineEnds detect_line_ends(ByteStream& stream, Notices& notices) {
  if (!ends_lines_in_returns(stream)) return LineEnds::newline;
  notices.note(stream.name(), "carriage returns are read as line ends");
  return LineEnds::any;
}

LineScanner::LineScanner(ByteStream stream, LineEnds ends, std::size_t block_bytes)
    : stream_(std::move(stream)), ends_(ends), block_bytes_(block_bytes) {}

bool LineScanner::refill() {
  rest_ = stream_.peek(block_bytes_);
  if (rest_.size() > utf8_mark.size()) {
    // More may follow: leave the start of a CRLF or of a mark to the next block.
    if (rest_.ends_with('\r') || rest_.ends_with(utf8_mark.front())) {
      rest_.remove_suffix(1);
    } else if (rest_.ends_with(utf8_mark.substr(0, 2))) {
      rest_.remove_suffix(2);
    }
  }
  stream_.skip(rest_.size());
  return !rest_.empty();
}

std::string_view LineScanner::join(std::string_view piece, std::size_t limit, std::string_view what) {
  joined_.clear();
  for (;; piece = next_piece()) {
    if (joined_.size() + piece.size() > limit) fail_too_long(what, limit);
    joined_ += piece;
    if (!in_line_) return joined_;
  }
}

std::string LineScanner::place(std::uint64_t line) const {
  return fmt::format("{}:{}", stream_.name(), line);
}

void LineScanner::fail(const Message& cause) const { throw BadRow(message("{}: {}", place(), cause)); }

void LineScanner::fail_too_long(std::string_view what, std::size_t limit) const {
  fail(fmt::format("{} is longer than the limit of {} MiB", what, limit >> 20));
}

}  // namespace psidx::detail
