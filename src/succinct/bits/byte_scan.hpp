#pragma once

#include "succinct/bits/kernel.hpp"

#ifdef PSIDX_X86
#include <emmintrin.h>
#elif defined(PSIDX_ARM)
#include <arm_neon.h>
#endif

namespace psidx::detail {

inline constexpr u64 vector_bytes = 16;
using ByteVector = u8 __attribute__((vector_size(vector_bytes)));

/// A bit for each byte of a comparison of two `ByteVector`s.
template <class Comparison>
PSIDX_INLINE inline u64 bits_of(Comparison holds) {
#ifdef PSIDX_X86
  return static_cast<u32>(_mm_movemask_epi8(std::bit_cast<__m128i>(holds)));
#elif defined(PSIDX_ARM)
  const uint8x16_t bits =
      std::bit_cast<uint8x16_t>(holds) & vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
  return vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8(bits, bits, 8))));
#else
  u64 bits = 0;
  for (u64 i = 0; i < vector_bytes; ++i) bits |= u64{holds[i] != 0} << i;
  return bits;
#endif
}

/// A bit for each of sixteen bytes: whether it lies from `low` to `low + reach`.
PSIDX_INLINE inline u64 bytes_within(const u8* bytes, u8 low, u8 reach) {
  return bits_of(load<ByteVector>(bytes) - low <= reach);
}

/// The same for one value.
PSIDX_INLINE inline u64 bytes_equal(const u8* bytes, u8 wanted) {
  return bits_of(load<ByteVector>(bytes) == wanted);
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

/// How many of their first `most` bytes two strings share, up to the first that differs.
template <class Byte>
u64 common_prefix(const Byte* first, const Byte* second, u64 most) {
  u64 length = 0;
  for (; length + sizeof(u64) <= most; length += sizeof(u64)) {
    const u64 difference = load<u64>(first + length) ^ load<u64>(second + length);
    if (difference != 0) return length + static_cast<u64>(std::countr_zero(difference)) / 8;
  }
  while (length < most && first[length] == second[length]) ++length;
  return length;
}

/// Gathers the lowest bit of each byte into one byte, forward or reversed.
constexpr u64 gather_bits(u64 bytes, bool reversed = false) {
  return (bytes & 0x0101010101010101) * (reversed ? 0x8040201008040201 : 0x0102040810204080) >> 56;
}

/// The inverse, forward.
constexpr u64 scatter_bits(u8 bits) {
  return ((bits * u64{0x0101010101010101} & 0x8040201008040201) + 0x7f7f7f7f7f7f7f7f) >> 7 &
         0x0101010101010101;
}

}  // namespace psidx::detail
