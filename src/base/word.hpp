#pragma once

/// Machine words: their names, and arithmetic on single ones.

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>

#include "base/paging.hpp"

// Marks what a kernel calls, so that it is compiled for the kernel's instruction set
// (succinct/bits/kernel.hpp). Clang's `flatten` goes one call deep. GCC's goes all the way, unless
// `always_inline` gets there first.
#if defined(__clang__) && defined(NDEBUG)  // A build with assertions has no use for the speed.
#define PSIDX_INLINE __attribute__((always_inline))
#else
#define PSIDX_INLINE
#endif

namespace psidx::detail {

static_assert(std::endian::native == std::endian::little, "files are little-endian, and are used as mapped");

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;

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

/// Reads a value from an address of any alignment.
template <class T>
T load(const void* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

/// Starts loading the cache line at `address`, which need not be valid.
inline void prefetch(const void* address) {
  if (is_paging()) [[unlikely]]
    request_page(address);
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
