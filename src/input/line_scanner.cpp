#include "input/line_scanner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "input/characters.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

LineEnds detect_line_ends(ByteStream& stream, Notices& notices) {
  constexpr std::size_t sample = std::size_t{64} << 10;
  const std::string_view start = stream.peek(sample + 1).substr(0, sample + 1);
  if (start.find('\n') != std::string_view::npos || start.find('\r') >= sample) return LineEnds::newline;
  notices.note(stream.name(), "carriage returns are read as line ends");
  return LineEnds::any;
}

LineScanner::LineScanner(ByteStream stream, LineEnds ends) : stream_(std::move(stream)), ends_(ends) {}

bool LineScanner::refill() {
  rest_ = stream_.peek(utf8_mark.size() + 1);
  if (rest_.size() > utf8_mark.size()) {
    // More may follow: leave the start of a CRLF or of a mark to the next block.
    if (rest_.ends_with('\r') || rest_.ends_with(utf8_mark.front())) {
      rest_.remove_suffix(1);
    } else if (rest_.ends_with(utf8_mark.substr(0, 2))) {
      rest_.remove_suffix(2);
    }
  }
  stream_.skip(rest_.size());
  next_lf_ = find('\n');
  next_cr_ = find('\r');
  return !rest_.empty();
}

const char* LineScanner::find(char byte) const {
  return rest_.data() + std::min(rest_.find(byte), rest_.size());
}

std::string_view LineScanner::next_piece() {
  if (rest_.empty() && !refill()) {
    in_line_ = false;
    return {};
  }
  const char* const start = rest_.data();
  const char* const block_end = start + rest_.size();
  if (next_lf_ < start) next_lf_ = find('\n');
  const char* end = next_lf_;
  if (ends_ == LineEnds::any) {
    if (next_cr_ < start) next_cr_ = find('\r');
    end = std::min(end, next_cr_);
  } else if (end != block_end && end != start && end[-1] == '\r') {
    --end;
  }

  in_line_ = end == block_end;
  const bool is_crlf = next_lf_ != block_end && next_lf_ - end == 1;
  rest_ = {in_line_ ? end : end + (is_crlf ? 2 : 1), block_end};
  return {start, end};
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

void LineScanner::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", place(), cause));
}

void LineScanner::fail_too_long(std::string_view what, std::size_t limit) const {
  fail(fmt::format("{} is longer than the limit of {} MiB", what, limit >> 20));
}

}  // namespace psidx::detail
