#pragma once

#include "bits/kernel.hpp"

#ifdef PSIDX_X86
#include <emmintrin.h>
#endif

namespace psidx::detail {

inline constexpr u64 vector_bytes = 16;

/// A bit for each of sixteen bytes: whether it lies from `low` to `low + reach`.
PSIDX_INLINE inline u64 bytes_within(const u8* bytes, u8 low, u8 reach) {
#ifdef PSIDX_X86
  const __m128i above = _mm_sub_epi8(load<__m128i>(bytes), _mm_set1_epi8(static_cast<char>(low)));
  const __m128i excess = _mm_subs_epu8(above, _mm_set1_epi8(static_cast<char>(reach)));
  return static_cast<u32>(_mm_movemask_epi8(_mm_cmpeq_epi8(excess, _mm_setzero_si128())));
#else
  u64 bits = 0;
  for (u64 i = 0; i < vector_bytes; ++i) bits |= u64{static_cast<u8>(bytes[i] - low) <= reach} << i;
  return bits;
#endif
}

/// The same for one value.
PSIDX_INLINE inline u64 bytes_equal(const u8* bytes, u8 wanted) {
#ifdef PSIDX_X86
  const __m128i equal = _mm_cmpeq_epi8(load<__m128i>(bytes), _mm_set1_epi8(static_cast<char>(wanted)));
  return static_cast<u32>(_mm_movemask_epi8(equal));
#else
  return bytes_within(bytes, wanted, 0);
#endif
}

/// The index of the first of `count` bytes that equals `wanted`, or else `count` or more. It reads sixteen
/// bytes at a time.
PSIDX_INLINE inline u64 find_byte(const u8* bytes, u64 count, u8 wanted) {
  for (u64 first = 0;; first += vector_bytes) {
    const u64 found = bytes_equal(bytes + first, wanted);
    if (found != 0) return first + static_cast<u64>(std::countr_zero(found));
    if (first + vector_bytes >= count) return count;
  }
}

/// Gathers the lowest bit of each byte into one byte, forward or reversed.
constexpr u64 gather_bits(u64 bytes, bool reversed = false) {
  return (bytes & 0x0101010101010101) * (reversed ? 0x8040201008040201 : 0x0102040810204080) >> 56;
}

}  // namespace psidx::detail
