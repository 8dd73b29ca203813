#pragma once

/// Arithmetic on single machine words.

#include <bit>

#include "store/array.hpp"

namespace psidx::detail {

/// No structure holds more elements than this, so sums and products of sizes read from a file cannot
/// overflow.
inline constexpr u64 max_size = u64{1} << 40;

constexpr u64 ceil_div(u64 dividend, u64 divisor) {
  return dividend / divisor + (dividend % divisor != 0 ? 1 : 0);
}

/// The lowest `count` bits, for a count below 64.
constexpr u64 low_mask(u64 count) { return (u64{1} << count) - 1; }

constexpr u64 count_ones(u64 word) { return static_cast<u64>(std::popcount(word)); }

/// The bits that it takes to write `value`: none for 0.
constexpr u32 bits_for(u64 value) { return static_cast<u32>(std::bit_width(value)); }

/// `condition ? yes : no` with no branch, for conditions that cannot be predicted.
constexpr u64 choose(bool condition, u64 yes, u64 no) { return no ^ ((yes ^ no) & (0 - u64{condition})); }

/// Starts loading the cache line at `address`, which need not be valid.
inline void prefetch(const void* address) {
  __builtin_prefetch(address);
  // GCC deletes a call to a function that does nothing but prefetch.
  asm volatile("" : : "r"(address));
}

/// A half-open range of positions.
struct Range {
  u64 begin = 0;
  u64 end = 0;

  [[nodiscard]] u64 size() const { return end - begin; }
  [[nodiscard]] bool empty() const { return begin == end; }
  friend bool operator==(const Range&, const Range&) = default;
};

}  // namespace psidx::detail
