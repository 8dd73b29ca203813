#pragma once

#include <memory>
#include <type_traits>

#include "base/word.hpp"
#include "store/memory.hpp"

namespace psidx::detail {

/// An array under construction: a vector of plain values over `Memory`, whose new elements are zero.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(u64 size) { grow(size); }
  explicit Buffer(std::span<const T> values) { append(values); }

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* data() const { return reinterpret_cast<T*>(memory_.data()); }
  [[nodiscard]] T* begin() const { return data(); }
  [[nodiscard]] T* end() const { return data() + size_; }
  T& operator[](u64 index) const {
    assert(index < size_);
    return data()[index];
  }

  /// Lengthens the buffer to at least `size`.
  void grow(u64 size) {
    if (size * sizeof(T) > memory_.capacity())
      memory_.grow(std::max(size, size_ + size_ / 2 + 8) * sizeof(T));
    size_ = std::max(size_, size);
  }
  void push_back(T value) {
    grow(size_ + 1);
    data()[size_ - 1] = value;
  }
  void append(std::span<const T> values) {
    grow(size_ + values.size());
    std::copy(values.begin(), values.end(), end() - values.size());
  }

 private:
  Memory memory_;
  u64 size_ = 0;
};

inline constexpr struct alignas(cache_line) {
  std::array<std::byte, 2 * read_slack> bytes{};
} empty_array_slack;

/// An immutable array that shares the ownership of its bytes, be they a finished `Buffer` or a mapped file.
/// Copies are cheap. It starts on a cache line, unless it is shorter than one. `read_slack` bytes past its
/// end may be read, and may hold anything.
template <class T>
class Array {
  static_assert(sizeof(T) <= read_slack);

 public:
  Array() = default;
  Array(std::shared_ptr<const void> owner, const T* data, u64 size)
      : owner_(std::move(owner)), data_(data), size_(size) {}
  explicit Array(Buffer<T>&& buffer) : size_(buffer.size()) {
    if (size_ == 0) return;
    data_ = buffer.data();
    owner_ = std::make_shared<Buffer<T>>(std::move(buffer));
  }
  explicit Array(std::span<const T> values) : Array(Buffer<T>(values)) {}

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] const T* data() const { return data_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  [[nodiscard]] std::span<const T> span() const { return {data_, size_}; }
  const T& operator[](u64 index) const {
    assert(index < size_);
    return data_[index];
  }

  /// For an index that came from a file: out of range it reads the slack, which is meaningless but safe.
  [[nodiscard]] const T& clamped(u64 index) const { return data_[std::min(index, size_)]; }

 private:
  std::shared_ptr<const void> owner_;
  const T* data_ = reinterpret_cast<const T*>(&empty_array_slack);
  u64 size_ = 0;
};

}  // namespace psidx::detail
