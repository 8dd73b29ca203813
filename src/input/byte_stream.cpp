#include "input/byte_stream.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>
#include <utility>

#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

class FileSource final : public ByteSource {
 public:
  FileSource(const std::string& path, std::string name)
      : name_(std::move(name)),
        descriptor_(path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail("open");
  }
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override { ::close(descriptor_); }

  std::size_t read(std::span<char> room) override {
    for (;;) {
      const ssize_t count = ::read(descriptor_, room.data(), room.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno == EAGAIN) {  // A parent process may leave its pipe non-blocking.
        pollfd readable{descriptor_, POLLIN, 0};
        ::poll(&readable, 1, -1);
      } else if (errno != EINTR) {
        fail("read");
      }
    }
  }

 private:
  [[noreturn]] void fail(const char* action) const {
    const std::string cause = std::generic_category().message(errno);
    throw IoError(name_ + ": cannot " + action + ": " + cause);
  }

  std::string name_;
  int descriptor_;
};

}  // namespace

ByteStream::ByteStream(std::string name, std::unique_ptr<ByteSource> source)
    : name_(std::move(name)), source_(std::move(source)) {}

ByteStream ByteStream::open(const std::string& path) {
  const std::string name = path == "-" ? "standard input" : path;
  return {name, std::make_unique<FileSource>(path, name)};
}

void ByteStream::fill(std::size_t count) {
  if (ended_) return;
  // Room for a whole read beyond `count`, yet little enough to stay in the second-level cache.
  constexpr std::size_t read_bytes = std::size_t{64} << 10;
  const std::size_t held = end_ - begin_;
  if (capacity_ < count + read_bytes) {
    capacity_ = std::max(count, read_bytes) + read_bytes;
    auto larger = std::make_unique_for_overwrite<char[]>(capacity_);  // NOLINT(*-avoid-c-arrays)
    std::copy_n(buffer_.get() + begin_, held, larger.get());
    buffer_ = std::move(larger);
  } else {
    std::memmove(buffer_.get(), buffer_.get() + begin_, held);
  }
  begin_ = 0;
  end_ = held;
  while (end_ < count && !ended_) {
    const std::size_t added = source_->read({buffer_.get() + end_, capacity_ - end_});
    end_ += added;
    ended_ = added == 0;
  }
}

std::size_t ByteStream::read(std::span<char> room) {
  const std::size_t count = peek().copy(room.data(), room.size());
  skip(count);
  return count;
}

}  // namespace psidx::detail
