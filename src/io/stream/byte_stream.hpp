#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "store/descriptor.hpp"

namespace psidx::detail {

/// A file, or a filter over another stream.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// Fills the start of `room`, which holds 64 bytes or more, and says how much. 0 means the end.
  virtual std::size_t read(std::span<char> room) = 0;
};

/// Some bytes of an open file.
struct FileExtent {
  std::shared_ptr<const Descriptor> file;
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

/// A source with a name and a buffer, so that a reader can look ahead even in a pipe.
class ByteStream {
 public:
  ByteStream(std::string name, std::unique_ptr<ByteSource> source);

  /// Opens a file, or standard input for "-". Throws IoError.
  static ByteStream open(const std::string& path);

  static ByteStream of(std::string name, FileExtent extent);

  /// Reads `bytes`, which must outlive the stream.
  static ByteStream of(std::string name, std::string_view bytes);

  /// What messages call the stream.
  const std::string& name() const { return name_; }
  static std::string name_of(const std::string& path) { return path == "-" ? "standard input" : path; }

  /// The bytes at hand: `count` or more, unless the stream ends first. Ends the life of earlier views.
  std::string_view peek(std::size_t count = 1) {
    if (end_ - begin_ < count) fill(count);
    return {buffer_.get() + begin_, end_ - begin_};
  }

  /// Drops bytes that `peek` showed. Views of them stay good until the next `peek`.
  void skip(std::size_t count) { begin_ += count; }

  /// Copies out the next bytes, as ByteSource::read does.
  std::size_t read(std::span<char> room);

  /// Goes on through `Filter`, a source made from this stream as it stands and from `arguments`.
  template <typename Filter, typename... Arguments>
  void push(Arguments&&... arguments) {
    std::string name = name_;
    auto filter = std::make_unique<Filter>(std::move(*this), std::forward<Arguments>(arguments)...);
    *this = ByteStream(std::move(name), std::move(filter));
    is_filtered_ = true;
  }

  /// Whether the bytes come through a filter, and so are not the file's own.
  [[nodiscard]] bool is_filtered() const { return is_filtered_; }

 private:
  void fill(std::size_t count);

  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::unique_ptr<char[]> buffer_;  // NOLINT(*-avoid-c-arrays): a vector would zero it for every small file
  std::size_t capacity_ = 0;
  std::size_t begin_ = 0;
  std::size_t end_ = 0;
  bool ended_ = false;
  bool is_filtered_ = false;
};

}  // namespace psidx::detail
