#include "io/stream/byte_stream.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

namespace psidx::detail {
namespace {

class FileSource final : public ByteSource {
 public:
  FileSource(int descriptor, std::string_view name) : descriptor_(descriptor), name_(name) {
    if (!descriptor_.is_open()) throw_system_error(name_, "open");
  }

  std::size_t read(std::span<char> room) override {
    for (;;) {
      const ssize_t count = ::read(descriptor_.number(), room.data(), room.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno == EAGAIN) {  // A parent process may leave its pipe non-blocking.
        pollfd readable{descriptor_.number(), POLLIN, 0};
        ::poll(&readable, 1, -1);
      } else if (errno != EINTR) {
        throw_system_error(name_, "read");
      }
    }
  }

 private:
  Descriptor descriptor_;
  std::string name_;
};

class ExtentSource final : public ByteSource {
 public:
  ExtentSource(FileExtent extent, std::string_view name) : rest_(std::move(extent)), name_(name) {}

  std::size_t read(std::span<char> room) override {
    if (rest_.size == 0) return 0;
    const ssize_t count =
        ::pread(rest_.file->number(), room.data(), std::min<std::uint64_t>(room.size(), rest_.size),
                static_cast<off_t>(rest_.offset));
    if (count <= 0) throw_system_error(name_, "read");
    rest_.offset += count;
    rest_.size -= count;
    return count;
  }

 private:
  FileExtent rest_;
  std::string name_;
};

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : rest_(bytes) {}

  std::size_t read(std::span<char> room) override {
    const std::size_t count = rest_.copy(room.data(), room.size());
    rest_.remove_prefix(count);
    return count;
  }

 private:
  std::string_view rest_;
};

}  // namespace

ByteStream::ByteStream(std::string name, std::unique_ptr<ByteSource> source)
    : name_(std::move(name)), source_(std::move(source)) {}

ByteStream ByteStream::open(const std::string& path) {
  const std::string name = name_of(path);
  const int descriptor =
      path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  return {name, std::make_unique<FileSource>(descriptor, name)};
}

ByteStream ByteStream::of(std::string name, FileExtent extent) {
  auto source = std::make_unique<ExtentSource>(std::move(extent), name);
  return {std::move(name), std::move(source)};
}

ByteStream ByteStream::of(std::string name, std::string_view bytes) {
  return {std::move(name), std::make_unique<MemorySource>(bytes)};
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
