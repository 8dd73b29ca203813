#pragma once

#include <charconv>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace psidx::cli {

/// Bytes on their way out. Unlike std::string, it appends inline and lets a writer fill room in place.
class Buffer {
 public:
  std::string_view view() const { return {bytes_.data(), size_}; }
  std::size_t size() const { return size_; }
  void clear() { size_ = 0; }
  void drop_last() { --size_; }

  /// The end of the content, with room for `count` more bytes. `keep` then takes the new end.
  char* room(std::size_t count) {
    if (size_ + count > bytes_.size()) [[unlikely]]
      bytes_.resize(2 * (size_ + count));
    return bytes_.data() + size_;
  }
  void keep(const char* end) { size_ = end - bytes_.data(); }

  void append(char byte) {
    *room(1) = byte;
    ++size_;
  }
  void append(std::string_view bytes) {
    if (bytes.empty()) return;
    std::memcpy(room(bytes.size()), bytes.data(), bytes.size());
    size_ += bytes.size();
  }
  void append_number(std::uint64_t number) {
    constexpr std::size_t most_digits = 20;
    char* const start = room(most_digits);
    keep(std::to_chars(start, start + most_digits, number).ptr);
  }

 private:
  std::string bytes_;
  std::size_t size_ = 0;
};

}  // namespace psidx::cli
