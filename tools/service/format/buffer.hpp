#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace psidx::service {

/// Bytes on their way out. Unlike std::string, it appends inline and lets a writer fill room in place.
class Buffer {
 public:
  std::string_view view() const { return {bytes_.data(), size_}; }
  std::size_t size() const { return size_; }
  void clear() { size_ = 0; }
  void drop_last() { --size_; }

  /// The end of the content, with room for `count` more bytes. `keep` then takes the new end.
  char* room(std::size_t count) {
    if (size_ + count + slack > bytes_.size()) [[unlikely]]
      bytes_.resize(2 * (size_ + count + slack));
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
  void append_number(std::uint64_t number) { keep(put_number(room(most_digits), number)); }

  // For one who has made room for several at once. Each returns the new end.

  static constexpr std::size_t most_digits = 20;
  /// Quicker than a copy of its view, for a short one.
  char* copy_to(char* out) const {
    const std::size_t size = size_;
    const char* const from = bytes_.data();
    for (std::size_t done = 0; done < size; done += slack) std::memcpy(out + done, from + done, slack);
    return out + size;
  }
  static char* put_number(char* out, std::uint64_t number) {
    if (number < ten_to_the_8) return put_short_number(out, number);
    const std::uint64_t high = number / ten_to_the_8;
    out = high < ten_to_the_8 ? put_short_number(out, high) : put_number(out, high);
    return put_word(out, eight_digits(number % ten_to_the_8) | eight_zeros, 8);
  }

 private:
  /// Spare bytes after the room, so that copies and numbers can be written in whole words.
  static constexpr std::size_t slack = 32;
  static constexpr std::uint64_t ten_to_the_8 = 100'000'000;
  static constexpr std::uint64_t eight_zeros = 0x3030303030303030;

  /// The eight digits of a number below 10^8, first digit in the lowest byte. It splits in two, four and
  /// eight parts, all of which are divided by one multiplication.
  static std::uint64_t eight_digits(std::uint64_t number) {
    const std::uint64_t fours = number / 10'000 | number % 10'000 << 32;
    const std::uint64_t hundreds = fours * 5243 >> 19 & 0x0000007f0000007f;
    const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const std::uint64_t tens = twos * 103 >> 10 & 0x000f000f000f000f;
    return tens | (twos - 10 * tens) << 8;
  }

  static char* put_word(char* out, std::uint64_t word, int size) {
    std::memcpy(out, &word, sizeof word);
    return out + size;
  }
  static char* put_short_number(char* out, std::uint64_t number) {
    if (number < 10) return put_word(out, '0' + number, 1);
    const std::uint64_t digits = eight_digits(number);
    const int leading_zeros = std::countr_zero(digits) / 8;
    return put_word(out, (digits | eight_zeros) >> 8 * leading_zeros, 8 - leading_zeros);
  }

  std::string bytes_;
  std::size_t size_ = 0;
};

}  // namespace psidx::service
