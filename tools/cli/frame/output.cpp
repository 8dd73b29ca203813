#include "frame/output.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "psidx/error.hpp"
#include "service/format/escape.hpp"

namespace psidx::cli {
namespace {

[[noreturn]] void throw_write_error() {
  if (errno == EPIPE) throw ClosedPipe();
  throw IoError("standard output: cannot write: " + std::generic_category().message(errno));
}

void write_all(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(STDOUT_FILENO, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {  // The parent left its pipe non-blocking.
      pollfd writable{.fd = STDOUT_FILENO, .events = POLLOUT, .revents = 0};
      ::poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      throw_write_error();
    }
  }
}

}  // namespace

Output::Output() : is_terminal_(::isatty(STDOUT_FILENO) == 1) {}

void Output::flush() {
  const std::string_view pending = view();
  clear();  // First, so that a failed write is never repeated.
  write_all(pending);
}

void Output::write(std::string_view bytes) {
  if (bytes.size() < full_size / 2) {
    append(bytes);
    flush_if_full();
  } else {
    flush();
    write_all(bytes);
  }
}

void Output::write_text(std::string_view bytes) {
  if (is_terminal_) {
    append_for_terminal(*this, bytes);
    flush_if_full();
  } else {
    write(bytes);
  }
}

void Output::close() {
  flush();
  if (::close(STDOUT_FILENO) != 0 && errno != EINTR) throw_write_error();
}

}  // namespace psidx::cli
