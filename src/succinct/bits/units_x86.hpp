#pragma once

/// The scans over units in AVX2 and AVX-512.

#include "succinct/bits/units.hpp"

#ifdef PSIDX_X86
#include <immintrin.h>

// For tests: with this macro and -mavx2, SIMDe stands in for AVX-512, so that kernel runs on any CPU with
// AVX2.
#ifdef PSIDX_EMULATED_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
// SIMDe 0.7.4 gives its alias of this one four parameters.
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16
#endif

namespace psidx::detail {

PSIDX_AVX2 inline __m256i load_32_bytes(const void* address) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(address));
}
PSIDX_AVX2 inline __m256i fill_32_bytes(u8 unit) { return _mm256_set1_epi8(static_cast<char>(unit)); }
PSIDX_AVX2 inline __m256i fill_32_bytes(u16 unit) { return _mm256_set1_epi16(static_cast<short>(unit)); }
PSIDX_AVX2 inline __m256i fill_32_bytes(u64 word) { return _mm256_set1_epi64x(static_cast<long long>(word)); }
PSIDX_AVX2 inline __m128i fill_16_bytes(u64 word) { return _mm_set1_epi64x(static_cast<long long>(word)); }
PSIDX_AVX2 inline __m256i add_pairs(__m256i shorts, const UnitFormat& format) {
  return _mm256_madd_epi16(shorts, fill_32_bytes(format.short_ones));
}
PSIDX_AVX2 inline __m256i add_octets(__m256i bytes) { return _mm256_sad_epu8(bytes, _mm256_setzero_si256()); }

PSIDX_AVX2 inline u32 add_words(__m256i words) {
  const __m128i pair = _mm256_castsi256_si128(words) + _mm256_extracti128_si256(words, 1);
  const auto halves = static_cast<u64>(_mm_cvtsi128_si64(pair + _mm_unpackhi_epi64(pair, pair)));
  return static_cast<u32>(halves + (halves >> 32));
}

template <class Unit>
PSIDX_AVX2 inline UnitSpot reach(Avx2 /*isa*/, Units<Unit> units, UnitSpot spot) {
  __m128i word = _mm_cvtsi64_si128(load<long long>(units.bytes + spot.byte));
  if constexpr (sizeof(Unit) == 1) word = _mm_cvtepu8_epi16(word);
  const __m128i lengths = _mm_add_epi16(word & fill_16_bytes(units.format->short_length_masks),
                                        fill_16_bytes(units.format->short_ones));
  __m128i ends = _mm_add_epi16(lengths, _mm_slli_si128(lengths, 2));
  ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 4));
  ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 8));
  // Modulo 2^16, a start past the row leaves a huge difference: the least is that of the unit that we want.
  const __m128i rest =
      _mm_sub_epi16(_mm_add_epi16(_mm_set1_epi16(static_cast<short>(spot.within)), lengths), ends);
  const auto least = static_cast<u32>(_mm_cvtsi128_si32(_mm_minpos_epu16(rest)));
  return {spot.byte + (least >> 16) * units.width, least & 0xffff};
}

/// `approach`, given the sum of the length fields in each of the stride's sixteen words.
PSIDX_AVX2 inline UnitSpot pass_words(__m256i fields, const UnitFormat& format, UnitSpot spot) {
  const __m256i rows = _mm256_add_epi16(fields, fill_32_bytes(format.units_in_words));
  __m256i ends = _mm256_adds_epi16(rows, _mm256_slli_si256(rows, 2));
  ends = _mm256_adds_epi16(ends, _mm256_slli_si256(ends, 4));
  ends = _mm256_adds_epi16(ends, _mm256_slli_si256(ends, 8));
  const __m256i lane_totals = _mm256_shuffle_epi8(ends, fill_32_bytes(u16{0x0f0e}));
  ends = _mm256_adds_epi16(ends, _mm256_permute2x128_si256(lane_totals, lane_totals, 0x08));
  const __m256i is_past = _mm256_cmpgt_epi16(ends, fill_32_bytes(static_cast<u16>(spot.within)));
  const u32 words = _tzcnt_u32(static_cast<u32>(_mm256_movemask_epi8(is_past))) / 2;
  alignas(32) std::array<u16, 32> starts;  // From index 15 on.
  starts[15] = 0;
  _mm256_store_si256(reinterpret_cast<__m256i*>(&starts[16]), ends);
  return {spot.byte + 8 * words, spot.within - starts[15 + words]};
}

template <class Unit>
PSIDX_AVX2 inline UnitSpot approach(Avx2 /*isa*/, Units<Unit> units, UnitSpot spot) {
  const UnitFormat& format = *units.format;
  const __m256i mask = fill_32_bytes(format.length_masks);
  const auto sum_line = [&](const u8* line) PSIDX_AVX2 {
    const __m256i first = load_32_bytes(line) & mask;
    const __m256i second = load_32_bytes(line + 32) & mask;
    return sizeof(Unit) == 1
               ? _mm256_packus_epi32(add_octets(first), add_octets(second))
               : add_pairs(_mm256_packus_epi32(add_pairs(first, format), add_pairs(second, format)), format);
  };
  const u8* stride = units.bytes + spot.byte;
  const __m256i packed = _mm256_packus_epi32(sum_line(stride), sum_line(stride + 64));
  // Packing works within 128-bit lanes, which leaves the pairs of sums out of order.
  const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
  return pass_words(_mm256_permutevar8x32_epi32(packed, order), format, spot);
}

template <class Unit>
PSIDX_AVX2 inline u32 count_rows(Avx2 /*isa*/, Units<Unit> units, u32 code, u32 end) {
  alignas(cache_line) static constexpr auto offsets = [] {
    std::array<std::int8_t, Units<Unit>::stride> from_minus_128{};
    for (int i = 0; i < 128; ++i) from_minus_128[i] = static_cast<std::int8_t>(i - 128);
    return from_minus_128;
  }();
  const __m256i key = fill_32_bytes(units.key(code));
  const __m256i longest = fill_32_bytes(units.format->longests);
  const __m256i limit = fill_32_bytes(static_cast<u8>(end - 128));
  const auto lengths = [&](u32 byte) PSIDX_AVX2 {
    const __m256i keyed = load_32_bytes(units.bytes + byte) ^ key;
    return (sizeof(Unit) == 1 ? _mm256_subs_epu8(longest, keyed) : _mm256_subs_epu16(longest, keyed)) &
           _mm256_cmpgt_epi8(limit, load_32_bytes(&offsets[byte]));
  };
  const __m256i first = _mm256_add_epi16(lengths(0), lengths(32));
  const __m256i second = _mm256_add_epi16(lengths(64), lengths(96));
  return add_words(sizeof(Unit) == 1 ? add_octets(first) + add_octets(second)
                                     : add_pairs(_mm256_add_epi16(first, second), *units.format));
}

// The zero-masking forms below, with every lane selected, spare GCC 12 a false warning in its own headers.

PSIDX_AVX512 inline __m512i fill_64_bytes(u8 unit) { return _mm512_set1_epi8(static_cast<char>(unit)); }
PSIDX_AVX512 inline __m512i fill_64_bytes(u16 unit) { return _mm512_set1_epi16(static_cast<short>(unit)); }

/// Leaves the sum of each word's units in that word's low half.
template <class Unit>
PSIDX_AVX512 inline __m512i add_units(__m512i units) {
  if constexpr (sizeof(Unit) == 1) return _mm512_sad_epu8(units, _mm512_setzero_si512());
  const __m512i pairs = _mm512_madd_epi16(units, fill_64_bytes(u16{1}));
  return _mm512_maskz_add_epi32(0x5555, pairs, pairs >> 32);
}

template <class Unit>
PSIDX_AVX512 inline UnitSpot approach(Avx512 /*isa*/, Units<Unit> units, UnitSpot spot) {
  const __m512i mask = fill_64_bytes(static_cast<Unit>(units.longest() - 1));
  const auto sum_line = [&](const u8* line) PSIDX_AVX512 {
    return _mm512_maskz_cvtsepi64_epi16(0xff, add_units<Unit>(_mm512_loadu_si512(line) & mask));
  };
  const u8* stride = units.bytes + spot.byte;
  return pass_words(_mm256_set_m128i(sum_line(stride + 64), sum_line(stride)), *units.format, spot);
}

template <class Unit>
PSIDX_AVX512 inline u32 count_rows(Avx512 /*isa*/, Units<Unit> units, u32 code, u32 end) {
  const __m512i key = fill_64_bytes(units.key(code));
  const __m512i longest = fill_64_bytes(static_cast<Unit>(units.longest()));
  const auto lengths = [&](u32 byte) PSIDX_AVX512 {
    const __m512i keyed = _mm512_loadu_si512(units.bytes + byte) ^ key;
    return _mm512_maskz_mov_epi8(
        _bzhi_u64(~u64{0}, end - std::min(end, byte)),
        sizeof(Unit) == 1 ? _mm512_subs_epu8(longest, keyed) : _mm512_subs_epu16(longest, keyed));
  };
  const __m512i rows = add_units<Unit>(_mm512_add_epi16(lengths(0), lengths(64)));
  return add_words(_mm512_maskz_extracti64x4_epi64(0xff, rows, 0) +
                   _mm512_maskz_extracti64x4_epi64(0xff, rows, 1));
}

}  // namespace psidx::detail
#endif
