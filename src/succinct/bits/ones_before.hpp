#pragma once

/// Rank in a bitmap of 1,024 bits, which may have any alignment.

#include "succinct/bits/run_units.hpp"

namespace psidx::detail {

/// This one reads no further than the word that holds `bit`.
PSIDX_INLINE inline u64 ones_before(Portable /*isa*/, const u8* bytes, u64 bit) {
  u64 ones = 0;
  const u8* const last = bytes + bit / 64 * 8;
  for (; bytes != last; bytes += 8) ones += count_ones(load<u64>(bytes));
  return ones + count_ones(load<u64>(last) & low_mask(bit % 64));
}

#ifdef PSIDX_X86
/// This one reads it all, and so has no loop whose end cannot be predicted.
PSIDX_AVX2 inline u64 ones_before(Avx2 /*isa*/, const u8* bytes, u64 bit) {
  alignas(cache_line) static constexpr auto nibble_masks = [] {
    std::array<u8, 256> low_then_none{};
    std::fill_n(low_then_none.begin(), 128, 0x0f);
    return low_then_none;
  }();
  const __m256i ones_in_nibble = _mm256_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4,  //
                                                  0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
  const u64 whole_bytes = bit / 64 * 8;
  const auto count = [&](u64 first) PSIDX_AVX2 {
    const __m256i bits = load_32_bytes(bytes + first);
    const __m256i mask = load_32_bytes(&nibble_masks[128 - whole_bytes + first]);
    return _mm256_shuffle_epi8(ones_in_nibble, bits & mask) +
           _mm256_shuffle_epi8(ones_in_nibble, _mm256_srli_epi16(bits, 4) & mask);
  };
  return add_words(add_octets(count(0) + count(32) + count(64) + count(96))) +
         count_ones(load<u64>(bytes + whole_bytes) & low_mask(bit % 64));
}
#elif defined(PSIDX_ARM)
PSIDX_INLINE inline u64 ones_before(Neon /*isa*/, const u8* bytes, u64 bit) {
  uint8x16_t ones = vdupq_n_u8(0);
#pragma GCC unroll 8
  for (u64 byte = 0; byte < 128; byte += 16)
    ones += vcntq_u8(vld1q_u8(bytes + byte) & bytes_before(bit / 8, byte));
  return vaddlvq_u8(ones) + count_ones(bytes[bit / 8] & low_mask(bit % 8));
}
#endif

}  // namespace psidx::detail
