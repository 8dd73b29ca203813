#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "input/byte_stream.hpp"
#include "input/notices.hpp"

namespace psidx::detail {

enum class LineEnds {
  any,      ///< LF, CRLF or CR.
  newline,  ///< LF or CRLF: a CR elsewhere is data.
};

/// For free text: `newline`, unless the stream's start has CRs and no LF.
LineEnds detect_line_ends(ByteStream& stream, Notices& notices);

/// Cuts a stream into numbered lines. A line of any length comes in pieces, without being copied.
class LineScanner {
 public:
  LineScanner(ByteStream stream, LineEnds ends);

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
  std::string_view next_piece();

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

  /// From 1.
  std::uint64_t line_number() const { return line_number_; }

  /// "NAME:LINE".
  std::string place() const { return place(line_number_); }
  std::string place(std::uint64_t line) const;

  /// Throws an InputError about this line.
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail_too_long(std::string_view what, std::size_t limit) const;

 private:
  bool refill();
  const char* find(char byte) const;
  std::string_view join(std::string_view piece, std::size_t limit, std::string_view what);

  ByteStream stream_;
  LineEnds ends_;
  /// The unread part of the block last taken from the stream. No block ends between a CR and its LF.
  std::string_view rest_;
  /// Where the next of each is in the block, or its end. Remembered, so that a byte that a file lacks is
  /// sought once a block, not once a line.
  const char* next_lf_ = nullptr;
  const char* next_cr_ = nullptr;
  std::string joined_;
  std::uint64_t line_number_ = 0;
  bool in_line_ = false;
};

}  // namespace psidx::detail
