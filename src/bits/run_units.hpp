#pragma once

/// Scans over a run-length code, 128 bytes at a time.
///
/// A unit is a code above a length less one, in one byte (narrow) or two (wide). Most scans end in their
/// first stride, and so take no branch that is hard to predict.

#include "bits/kernel.hpp"

#ifdef PSIDX_X86
#include <immintrin.h>
#endif

namespace psidx::detail {

/// How units are laid out. Its words repeat a value for each of their units, ready to be broadcast.
struct alignas(cache_line) UnitFormat {
  /// Two narrow lengths add up within a byte, and four wide ones within fifteen bits.
  static constexpr u32 most_narrow_bits = 6;
  static constexpr u32 most_wide_bits = 11;

  /// Files name a format by its bits of length, and any four bits are some format.
  static constexpr UnitFormat of(u32 index) {
    const u32 bits = std::min(index, most_wide_bits);
    const u32 width = bits > most_narrow_bits ? 2 : 1;
    constexpr u64 each_short = 0x0001000100010001;
    const u64 each = width == 1 ? 0x0101010101010101 : each_short;
    return {.length_masks = each * low_mask(bits),
            .longests = each << bits,
            .short_length_masks = each_short * low_mask(bits),
            .short_ones = each_short,
            .units_in_words = each_short * (8 / width),
            .length_bits = bits,
            .longest = 1U << bits,
            .width = width};
  }

  u64 length_masks;
  u64 longests;
  /// These three are in 16-bit lanes, whatever the width.
  u64 short_length_masks;
  u64 short_ones;
  u64 units_in_words;
  u32 length_bits;
  u32 longest;
  u32 width;
};

inline constexpr std::array<UnitFormat, 16> unit_formats = [] {
  std::array<UnitFormat, 16> formats{};
  for (u32 index = 0; index < formats.size(); ++index) formats[index] = UnitFormat::of(index);
  return formats;
}();

/// The formats with the most bits of length that can tell `codes` codes apart: up to 256 if narrow, 512 if
/// wide.
constexpr const UnitFormat& narrow_units(u32 codes) {
  return unit_formats[std::min(8 - bits_for(codes - 1), UnitFormat::most_narrow_bits)];
}
constexpr const UnitFormat& wide_units(u32 codes) { return unit_formats[15 - bits_for((codes - 1) / 2)]; }

/// A row's place among units: so many rows past the start of the unit at a byte.
struct UnitSpot {
  u32 byte;
  u32 within;
};

/// A sequence of `u8` or `u16` units. A scan reads up to a stride past the unit that it stops at.
template <class Unit>
struct Units {
  static constexpr u32 width = sizeof(Unit);
  static constexpr u32 stride = 128;

  const u8* bytes;
  const UnitFormat* format;

  [[nodiscard]] PSIDX_INLINE u32 longest() const { return format->longest; }
  [[nodiscard]] PSIDX_INLINE u32 code(u32 byte) const {
    return u32{load<Unit>(bytes + byte)} >> format->length_bits;
  }
  [[nodiscard]] PSIDX_INLINE u32 length(u32 byte) const {
    return (load<Unit>(bytes + byte) & (longest() - 1)) + 1;
  }

  /// XOR with this turns a unit of `code` into `longest()` less its length, and any other into no less than
  /// `longest()`. A saturating subtraction from `longest()` then leaves the length, or nothing.
  [[nodiscard]] PSIDX_INLINE Unit key(u32 code) const {
    return static_cast<Unit>(((code + 1) << format->length_bits) - 1);
  }
  [[nodiscard]] PSIDX_INLINE u32 length_if(u32 byte, u32 code) const {
    return longest() - std::min<u32>(load<Unit>(bytes + byte) ^ key(code), longest());
  }

  /// The portable scans take so many bytes at a time, in loops that compilers turn into vectors.
  static constexpr u32 piece = 16;

  [[nodiscard]] PSIDX_INLINE u32 rows_in_piece(u32 first) const {
    const Units rest{bytes + first, format};
    u16 rows = 0;
    for (u32 byte = 0; byte < piece; byte += width) rows += static_cast<u16>(rest.length(byte));
    return rows;
  }
  [[nodiscard]] PSIDX_INLINE u32 rows_in_piece(u32 first, u32 code) const {
    const Units rest{bytes + first, format};
    u16 rows = 0;
    for (u32 byte = 0; byte < piece; byte += width) rows += static_cast<u16>(rest.length_if(byte, code));
    return rows;
  }
};

// Each kernel has three scans:
// - `approach` moves a spot, whose row is below 2^15, to within a few units of its row; or a whole stride.
// - `reach` then moves it to the row's unit.
// - `count_rows` gives the rows with `code` in the first `end` bytes, which are at most a stride.

template <class Unit>
PSIDX_INLINE inline UnitSpot approach(Portable /*isa*/, Units<Unit> units, UnitSpot spot) {
  const u32 end = spot.byte + units.stride;
  for (u32 rows = 0; spot.byte < end && (rows = units.rows_in_piece(spot.byte)) <= spot.within;)
    spot = {spot.byte + units.piece, spot.within - rows};
  return spot;
}

template <class Unit>
PSIDX_INLINE inline UnitSpot reach(Portable /*isa*/, Units<Unit> units, UnitSpot spot) {
  while (units.length(spot.byte) <= spot.within)
    spot = {spot.byte + units.width, spot.within - units.length(spot.byte)};
  return spot;
}

template <class Unit>
PSIDX_INLINE inline u32 count_rows(Portable /*isa*/, Units<Unit> units, u32 code, u32 end) {
  u32 rows = 0;
  u32 byte = 0;
  for (; byte + units.piece <= end; byte += units.piece) rows += units.rows_in_piece(byte, code);
  for (; byte < end; byte += units.width) rows += units.length_if(byte, code);
  return rows;
}

#ifdef PSIDX_X86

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
  return _mm512_maskz_add_epi32(0x5555, pairs, _mm512_maskz_srli_epi64(0xff, pairs, 32));
}

template <class Unit>
PSIDX_AVX512 inline UnitSpot approach(Avx512 /*isa*/, Units<Unit> units, UnitSpot spot) {
  const __m512i mask = fill_64_bytes(static_cast<Unit>(units.longest() - 1));
  const auto sum_line = [&](const u8* line) PSIDX_AVX512 {
    return _mm512_maskz_cvtepi64_epi16(0xff, add_units<Unit>(_mm512_loadu_si512(line) & mask));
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

#endif

}  // namespace psidx::detail
