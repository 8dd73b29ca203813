#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/stream/bad_row.hpp"
#include "io/stream/byte_marks.hpp"
#include "io/stream/byte_stream.hpp"
#include "io/stream/notices.hpp"

namespace psidx::detail {

enum class LineEnds {
  any,      ///< LF, CRLF or CR.
  newline,  ///< LF or CRLF: a CR elsewhere is data.
};

/// Whether the stream's start has a CR and no LF.
bool ends_lines_in_returns(ByteStream& stream);

/// For free text: `newline`, unless it ends its lines in returns.
LineEnds detect_line_ends(ByteStream& stream, Notices& notices);

/// Cuts a stream into numbered lines. A line of any length comes in pieces, without being copied.
class LineScanner {
 public:
  /// The scanner waits for `block_bytes`, 4 or more, at a time.
  LineScanner(ByteStream stream, LineEnds ends, std::size_t block_bytes = 4);

  /// Moves to the next line, past whatever is unread of this one. False at the stream's end.
  bool next_line() {
    while (in_line_) next_piece();
    if (rest_.empty() && !refill()) return false;
    in_line_ = true;
    ++line_number_;
    return true;
  }

  /// Whether `next_piece` has yet to reach the line's end.
  bool in_line() const { return in_line_; }

  /// More of the line, without its end; it lasts until the next call. Only a last piece can be empty, and
  /// none splits a byte-order mark.
  std::string_view next_piece() {
    if (rest_.empty()) refill();
    const std::string_view piece = rest_.substr(0, piece_size());
    rest_.remove_prefix(piece.size());
    in_line_ = rest_.empty() && !piece.empty();
    if (!rest_.empty()) rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : 1);
    return piece;
  }

  /// `piece`, which is the end of the last piece, with the rest of the line. Past `limit` bytes, throws an
  /// InputError that calls it `what`.
  std::string_view complete(std::string_view piece, std::size_t limit, std::string_view what) {
    return in_line_ || piece.size() > limit ? join(piece, limit, what) : piece;
  }

  /// The next line whole, as `complete` gives it.
  std::optional<std::string_view> read_line(std::size_t limit, std::string_view what) {
    if (!next_line()) return std::nullopt;
    return complete(next_piece(), limit, what);
  }

  /// The unread bytes of the block. While the lines read lie in them, earlier lines stay alive.
  std::size_t bytes_at_hand() const { return rest_.size(); }
  bool has_line_at_hand() const { return piece_size() < rest_.size(); }

  /// The fast path, between lines: gives `visit` the lines at hand, up to the first with a byte for which
  /// `is_special` holds. It must hold for CR and LF. Empty lines are skipped.
  template <typename Test, typename Visit>
  void take_plain_lines(Test is_special, Visit visit) {
    const char* line = rest_.data();
    const char* const block_end = line + rest_.size();
    bool plain = true;
    // One byte is spared, to see what follows a CR.
    for (const char* group = line; plain && block_end - group > 64; group += 64) {
      for (auto marks = mark_sixty_four(group, is_special); plain && marks != 0; marks &= marks - 1) {
        const char* const end = group + std::countr_zero(marks);
        if (end < line) continue;  // The LF of a CRLF.
        plain = end[0] == '\n' || (end[0] == '\r' && end[1] == '\n');
        if (!plain) break;
        if (end != line) visit(line, end);
        line = end + (end[0] == '\n' ? 1 : 2);
        ++line_number_;
      }
    }
    rest_ = {line, block_end};
  }

  /// From 1.
  std::uint64_t line_number() const { return line_number_; }

  /// "NAME:LINE".
  std::string place() const { return place(line_number_); }
  std::string place(std::uint64_t line) const;

  /// Throws a BadRow about this line.
  [[noreturn]] void fail(const Message& cause) const;
  [[noreturn]] void fail_too_long(std::string_view what, std::size_t limit) const;

 private:
  bool refill();

  std::size_t piece_size() const {
    std::size_t size = count_before(rest_, is_line_end);
    if (ends_ == LineEnds::newline && size < rest_.size() && rest_[size] == '\r') {
      size = std::min(rest_.find('\n', size), rest_.size());
      if (size < rest_.size() && rest_[size - 1] == '\r') --size;
    }
    return size;
  }

  std::string_view join(std::string_view piece, std::size_t limit, std::string_view what);

  ByteStream stream_;
  LineEnds ends_;
  std::size_t block_bytes_;
  /// The unread part of the block last taken from the stream. No block ends between a CR and its LF.
  std::string_view rest_;
  std::string joined_;
  std::uint64_t line_number_ = 0;
  bool in_line_ = false;
};

}  // namespace psidx::detail
