#pragma once

#include <exception>
#include <string_view>

#include "service/format/table.hpp"

namespace psidx::cli {

using service::Buffer;
using service::printable;
using service::Row;
using service::Table;

/// Whoever read standard output has had enough, as `head` does. The command ends quietly, with status 0.
class ClosedPipe : public std::exception {};

/// Standard output, for one thread at a time. Append to it as to any Buffer, and call `flush_if_full` now and
/// then; the command's end flushes the rest. Writing throws ClosedPipe or IoError.
class Output : public Buffer {
 public:
  Output();

  void flush_if_full() {
    if (size() >= full_size) flush();
  }
  void flush();

  /// Appends and flushes if full; a large piece, such as another thread's Buffer, goes out with no copy.
  void write(std::string_view bytes);

  /// Writes a file's own text: exactly, unless to a terminal, which gets its controls escaped.
  void write_text(std::string_view bytes);

  /// Flushes and closes, since some file systems report a full disk only then.
  void close();

  bool is_terminal() const { return is_terminal_; }

 private:
  static constexpr std::size_t full_size = std::size_t{64} << 10;

  bool is_terminal_;
};

}  // namespace psidx::cli
