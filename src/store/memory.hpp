#pragma once

#include <cstddef>
#include <utility>

namespace psidx::detail {

inline constexpr std::size_t cache_line = 64;

/// Bytes that may be read past the end of any array, mapped or not, so that wide loads need no tail case.
inline constexpr std::size_t read_slack = 64;

/// Zeroed memory, aligned to a cache line and followed by `read_slack` bytes.
///
/// Large allocations come straight from the system, in huge pages where it has them: they cost nothing until
/// touched, grow without a copy, and leave the resident set as soon as they are freed.
class Memory {
 public:
  Memory() = default;
  Memory(Memory&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)), allocated_(std::exchange(other.allocated_, 0)) {}
  Memory& operator=(Memory&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(allocated_, other.allocated_);
    return *this;
  }
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;
  ~Memory();

  [[nodiscard]] std::byte* data() const { return data_; }
  [[nodiscard]] std::size_t capacity() const { return allocated_ == 0 ? 0 : allocated_ - read_slack; }

  /// Makes room for `bytes`, keeping the contents. Throws std::bad_alloc.
  void grow(std::size_t bytes);

 private:
  std::byte* data_ = nullptr;
  std::size_t allocated_ = 0;
};

}  // namespace psidx::detail
