#pragma once

#include <span>

#include "base/word.hpp"
#include "store/archive.hpp"

namespace psidx::detail {

/// Integers of one width, up to 56 bits, end to end. Reading one is a single unaligned load.
class PackedInts {
 public:
  static constexpr u32 max_width = 56;

  class Builder {
   public:
    /// Starts with `size` zeros.
    explicit Builder(u32 width, u64 size = 0) : width_(width) {
      assert(width <= max_width);
      grow(size);
    }

    [[nodiscard]] u64 size() const { return size_; }
    [[nodiscard]] u64 operator[](u64 index) const { return read(words_.data(), index, width_); }

    void prefetch(u64 index) const { detail::prefetch(words_.data() + index * width_ / 64); }
    void set(u64 index, u64 value) {
      assert(index < size_ && value <= low_mask(width_));
      const u64 bit = index * width_;
      u8* bytes = reinterpret_cast<u8*>(words_.data()) + bit / 8;
      const u64 window = (load<u64>(bytes) & ~(low_mask(width_) << bit % 8)) | value << bit % 8;
      std::memcpy(bytes, &window, sizeof window);
    }
    void push_back(u64 value) {
      grow(size_ + 1);
      set(size_ - 1, value);
    }

    PackedInts finish() && { return {Array<u64>(std::move(words_)), size_, width_}; }

   private:
    void grow(u64 size) {
      size_ = size;
      words_.grow(word_count(size, width_));
    }

    Buffer<u64> words_;
    u64 size_ = 0;
    u32 width_;
  };

  PackedInts() = default;
  /// As wide as the largest of `values` needs.
  explicit PackedInts(std::span<const u64> values);

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] u32 width() const { return width_; }

  /// Safe at any index: past the end, the value is meaningless.
  [[nodiscard]] u64 operator[](u64 index) const {
    return read(words_.data(), std::min(index, size_), width_);
  }
  void prefetch(u64 index) const { detail::prefetch(words_.data() + std::min(index, size_) * width_ / 64); }

  void fields(Archive& archive);

 private:
  PackedInts(Array<u64> words, u64 size, u32 width) : words_(std::move(words)), size_(size), width_(width) {}

  static u64 word_count(u64 size, u32 width) { return size * width / 64 + 1; }
  static u64 read(const u64* words, u64 index, u32 width) {
    const u64 bit = index * width;
    return load<u64>(reinterpret_cast<const u8*>(words) + bit / 8) >> bit % 8 & low_mask(width);
  }

  Array<u64> words_;
  u64 size_ = 0;
  u32 width_ = 0;
};

}  // namespace psidx::detail
