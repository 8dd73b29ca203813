#pragma once

/// Scans over a run-length code, a vector of runs at a time.
///
/// A unit is a code above a length less one. It takes one byte (narrow) or two (wide); its length always lies
/// in its first byte and is at most 255, so one set of byte-wise scans serves both, with no branch between
/// them.

#include "bits/kernel.hpp"

#ifdef PSIDX_X86
#include <immintrin.h>
#endif

namespace psidx::detail {

/// A row's place among units.
struct UnitSpot {
  u32 byte;    ///< Where its unit starts.
  u32 within;  ///< Rows of that unit before it.
};

/// A sequence of units. A scan reads up to a vector past the unit that it stops at.
struct Units {
  static constexpr u32 longest_run = 255;

  static constexpr u32 length_bits_for(u32 code_count, bool wide) {
    return std::min<u32>(8, (wide ? 16 : 8) - bits_for(code_count - 1));
  }

  const u8* bytes;
  u32 length_bits;
  u32 wide;  ///< 0 or 1.

  [[nodiscard]] PSIDX_INLINE u32 width() const { return 1 + wide; }
  [[nodiscard]] PSIDX_INLINE u32 length_mask() const { return (1U << length_bits) - 1; }
  [[nodiscard]] PSIDX_INLINE u32 code(u32 byte) const {
    return (load<u16>(bytes + byte) & (0xffffU >> (8 - 8 * wide))) >> length_bits;
  }
  [[nodiscard]] PSIDX_INLINE u32 length(u32 byte) const {
    return std::min((bytes[byte] & length_mask()) + 1, longest_run);
  }
  /// Sixteen bits of units that all equal `unit`.
  [[nodiscard]] PSIDX_INLINE short repeated(u32 unit) const {
    return static_cast<short>(unit * (0x101 - 0x100 * wide));
  }
};

/// Finds the unit that holds `row`.
PSIDX_INLINE inline UnitSpot find_row(Portable /*isa*/, const Units& units, u32 row) {
  u32 byte = 0;
  for (; row >= units.length(byte); byte += units.width()) row -= units.length(byte);
  return {byte, row};
}

/// The rows with `code` in the units that start before byte `end`.
PSIDX_INLINE inline u32 count_rows(Portable /*isa*/, const Units& units, u32 code, u32 end) {
  u32 rows = 0;
  for (u32 byte = 0; byte < end; byte += units.width())
    rows += units.length(byte) * (units.code(byte) == code ? 1 : 0);
  return rows;
}

#ifdef PSIDX_X86

/// Given eight 16-bit lengths, returns the one that holds `row` and the rows of it that come before.
PSIDX_AVX2 inline UnitSpot find_among_eight(__m128i lengths, u32 row) {
  __m128i ends = _mm_add_epi16(lengths, _mm_slli_si128(lengths, 2));
  ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 4));
  ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 8));
  // Modulo 2^16, an end past the row leaves a huge difference: the least is that of the start that we want.
  const __m128i rest = _mm_sub_epi16(_mm_set1_epi16(static_cast<short>(row)), _mm_sub_epi16(ends, lengths));
  const __m128i is_empty = _mm_cmpeq_epi16(lengths, _mm_setzero_si128());
  const auto least = static_cast<u32>(_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_or_si128(rest, is_empty))));
  return {least >> 16, least & 0xffff};
}

/// Finishes `find_row` from the sums of the eight-byte groups at `byte`.
PSIDX_AVX2 inline UnitSpot find_in_groups(const Units& units, u32 byte, __m128i group_sums, u32 row) {
  const UnitSpot group = find_among_eight(group_sums, row);
  byte += 8 * group.byte;
  const __m128i fields =
      _mm_and_si128(_mm_loadu_si64(units.bytes + byte), _mm_set1_epi16(units.repeated(units.length_mask())));
  const __m128i lengths = _mm_adds_epu8(fields, _mm_set1_epi16(units.repeated(1)));
  const UnitSpot unit = find_among_eight(_mm_cvtepu8_epi16(lengths), group.within);
  return {byte + unit.byte, unit.within};
}

PSIDX_AVX2 inline u32 add_lanes(__m256i lanes) {
  const __m128i pair = _mm_add_epi64(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
  return static_cast<u32>(_mm_cvtsi128_si32(_mm_add_epi64(pair, _mm_unpackhi_epi64(pair, pair))));
}

/// Adds eight 16-bit lanes whose sum fits in 16 bits.
PSIDX_AVX2 inline u32 add_short_lanes(__m128i lanes) {
  const auto four =
      static_cast<u64>(_mm_cvtsi128_si64(_mm_add_epi16(lanes, _mm_unpackhi_epi64(lanes, lanes))));
  return static_cast<u32>(four * 0x0001000100010001 >> 48);
}

PSIDX_AVX2 inline __m256i sum_groups(__m256i bytes) { return _mm256_sad_epu8(bytes, _mm256_setzero_si256()); }

PSIDX_AVX2 inline __m256i load_32_bytes(const void* address) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(address));
}

PSIDX_AVX2 inline UnitSpot find_row(Avx2 /*isa*/, const Units& units, u32 row) {
  const __m256i mask = _mm256_set1_epi16(units.repeated(units.length_mask()));
  const __m256i one = _mm256_set1_epi16(units.repeated(1));
  for (u32 byte = 0;; byte += 64) {
    const __m256i first = _mm256_adds_epu8(_mm256_and_si256(load_32_bytes(units.bytes + byte), mask), one);
    const __m256i second =
        _mm256_adds_epu8(_mm256_and_si256(load_32_bytes(units.bytes + byte + 32), mask), one);
    const __m256i packed = _mm256_packus_epi32(sum_groups(first), sum_groups(second));
    // Packing works within 128-bit lanes, which leaves the pairs of sums in the order 0 2 1 3.
    const __m128i sums = _mm_shuffle_epi32(
        _mm_packus_epi32(_mm256_castsi256_si128(packed), _mm256_extracti128_si256(packed, 1)), 0b11'01'10'00);
    const u32 total = add_short_lanes(sums);
    if (row < total) return find_in_groups(units, byte, sums, row);
    row -= total;
  }
}

PSIDX_AVX2 inline u32 count_rows(Avx2 /*isa*/, const Units& units, u32 code, u32 end) {
  const __m256i mask = _mm256_set1_epi16(units.repeated(units.length_mask()));
  const __m256i one = _mm256_set1_epi16(units.repeated(1));
  const __m256i key = _mm256_set1_epi16(units.repeated(code << units.length_bits));
  const __m256i wide_shift = _mm256_set1_epi32(static_cast<int>(8 * units.wide));
  const auto matching_lengths = [&](u32 byte) PSIDX_AVX2 {
    const __m256i vector = load_32_bytes(units.bytes + byte);
    const __m256i difference = _mm256_xor_si256(_mm256_andnot_si256(mask, vector), key);
    const __m256i folded = _mm256_or_si256(difference, _mm256_srlv_epi32(difference, wide_shift));
    return _mm256_and_si256(_mm256_adds_epu8(_mm256_and_si256(vector, mask), one),
                            _mm256_cmpeq_epi8(folded, _mm256_setzero_si256()));
  };

  __m256i rows = _mm256_setzero_si256();
  u32 byte = 0;
  for (; byte + 64 <= end; byte += 64) {
    rows = _mm256_add_epi64(
        rows, _mm256_add_epi64(sum_groups(matching_lengths(byte)), sum_groups(matching_lengths(byte + 32))));
  }
  static constexpr std::array<u64, 16> ones_then_zeros{~0ULL, ~0ULL, ~0ULL, ~0ULL,
                                                       ~0ULL, ~0ULL, ~0ULL, ~0ULL};
  const u8* keep = reinterpret_cast<const u8*>(ones_then_zeros.data()) + 64 - (end - byte);
  rows = _mm256_add_epi64(rows, sum_groups(_mm256_and_si256(matching_lengths(byte), load_32_bytes(keep))));
  rows = _mm256_add_epi64(
      rows, sum_groups(_mm256_and_si256(matching_lengths(byte + 32), load_32_bytes(keep + 32))));
  return add_lanes(rows);
}

// The zero-masking forms below, with every lane selected, spare GCC 12 a false warning in its own headers.

PSIDX_AVX512 inline UnitSpot find_row(Avx512 /*isa*/, const Units& units, u32 row) {
  const __m512i mask = _mm512_set1_epi16(units.repeated(units.length_mask()));
  const __m512i one = _mm512_set1_epi16(units.repeated(1));
  for (u32 byte = 0;; byte += 64) {
    const __m512i lengths = _mm512_adds_epu8(_mm512_loadu_si512(units.bytes + byte) & mask, one);
    const __m128i sums = _mm512_maskz_cvtepi64_epi16(0xff, _mm512_sad_epu8(lengths, _mm512_setzero_si512()));
    const u32 total = add_short_lanes(sums);
    if (row < total) return find_in_groups(units, byte, sums, row);
    row -= total;
  }
}

PSIDX_AVX512 inline u32 count_rows(Avx512 /*isa*/, const Units& units, u32 code, u32 end) {
  const __m512i mask = _mm512_set1_epi16(units.repeated(units.length_mask()));
  const __m512i one = _mm512_set1_epi16(units.repeated(1));
  const __m512i key = _mm512_set1_epi16(units.repeated(code << units.length_bits));
  const __m512i wide_shift = _mm512_set1_epi32(static_cast<int>(8 * units.wide));
  const auto sum_matching = [&](u32 byte, __mmask64 keep) PSIDX_AVX512 {
    const __m512i vector = _mm512_loadu_si512(units.bytes + byte);
    const __m512i difference = (vector & ~mask) ^ key;
    const __m512i folded = difference | _mm512_maskz_srlv_epi32(0xffff, difference, wide_shift);
    const __mmask64 found = _mm512_mask_testn_epi8_mask(keep, folded, folded);
    return _mm512_sad_epu8(_mm512_maskz_adds_epu8(found, vector & mask, one), _mm512_setzero_si512());
  };

  __m512i rows = _mm512_setzero_si512();
  u32 byte = 0;
  for (; byte + 64 <= end; byte += 64) rows += sum_matching(byte, ~u64{0});
  rows += sum_matching(byte, low_mask(end - byte));
  return add_short_lanes(_mm512_maskz_cvtepi64_epi16(0xff, rows));
}

#endif

}  // namespace psidx::detail
