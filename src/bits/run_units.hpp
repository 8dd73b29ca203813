#pragma once

/// Scans over a run-length code, 64 bytes at a time.
///
/// A unit is a code above a length less one, in one byte (narrow) or two (wide). Its length always lies in
/// its first byte and is at most 255, so one set of byte-wise scans serves every format, with no branch
/// between them.

#include "bits/kernel.hpp"

#ifdef PSIDX_X86
#include <immintrin.h>
#endif

namespace psidx::detail {

/// How units are laid out. The masks repeat for each unit of a word.
struct alignas(cache_line) UnitFormat {
  /// Files name a format by its index: below `wide`, narrow with that many bits of length.
  static constexpr u32 most_narrow_bits = 4;
  static constexpr u32 wide = 5;
  static constexpr u32 wide_with_9_bit_codes = 6;
  /// Takes no bytes: whatever they are, they read as the longest units of code 0.
  static constexpr u32 uniform = 7;
  static constexpr u32 longest_run = 255;

  static constexpr UnitFormat of(u32 index) {
    const u32 width = index < wide ? 1 : 2;
    const u32 length_bits = index < wide ? index : index == wide_with_9_bit_codes ? 7 : 8;
    const u64 each = width == 1 ? 0x0101010101010101 : 0x0001000100010001;
    const u64 length_mask = each * low_mask(length_bits);
    return {.each_unit = each,
            .top_bits = each << (8 * width - 1),
            .length_mask = index == uniform ? 0 : length_mask,
            .least_length = index == uniform ? each * longest_run : each,
            .code_mask = index == uniform ? 0 : ~length_mask,
            .unit_mask = static_cast<u32>(low_mask(8 * u64{width})),
            .second_byte_shift = 8 * (width - 1),
            .width = width,
            .length_bits = length_bits};
  }

  [[nodiscard]] constexpr u32 longest() const { return std::min(1U << length_bits, longest_run); }

  u64 each_unit;  ///< The lowest bit of each.
  u64 top_bits;
  u64 length_mask;
  u64 least_length;
  u64 code_mask;
  u32 unit_mask;
  u32 second_byte_shift;
  u32 width;
  u32 length_bits;
};

inline constexpr std::array<UnitFormat, 8> unit_formats = [] {
  std::array<UnitFormat, 8> formats{};
  for (u32 index = 0; index < formats.size(); ++index) formats[index] = UnitFormat::of(index);
  return formats;
}();

/// A row's place among units.
struct UnitSpot {
  u32 byte;    ///< Where its unit starts.
  u32 within;  ///< Rows of that unit before it.
};

/// A sequence of units. A scan reads up to 64 bytes past the unit that it stops at.
struct Units {
  const u8* bytes;
  const UnitFormat* format;

  [[nodiscard]] PSIDX_INLINE u32 code(u32 byte) const {
    return (load<u32>(bytes + byte) & static_cast<u32>(format->code_mask) & format->unit_mask) >>
           format->length_bits;
  }
  [[nodiscard]] PSIDX_INLINE u32 length(u32 byte) const {
    return static_cast<u32>((bytes[byte] & format->length_mask) + (format->least_length & 0xff));
  }
  /// The lengths of a word of units, each in its unit's place.
  [[nodiscard]] PSIDX_INLINE u64 lengths(u32 byte) const {
    return (load<u64>(bytes + byte) & format->length_mask) + format->least_length;
  }
  /// A word of units of `code`, with no lengths.
  [[nodiscard]] PSIDX_INLINE u64 key(u32 code) const {
    return (u64{code} << format->length_bits) * format->each_unit;
  }

  /// The same, with zero for the units of other codes.
  [[nodiscard]] PSIDX_INLINE u64 lengths(u32 byte, u32 code) const {
    const u64 top = format->top_bits;
    const u64 difference = (load<u64>(bytes + byte) & format->code_mask) ^ key(code);
    const u64 equal = ~(((difference & ~top) + ~top) | difference) & top;
    return lengths(byte) & (equal - (equal >> (7 + format->second_byte_shift)));
  }

  // One multiplication adds up a word of lengths. The sums fit in a unit, as narrow ones are at most 16 long.

  [[nodiscard]] PSIDX_INLINE u32 add_up(u64 word_of_lengths) const {
    return static_cast<u32>(word_of_lengths * format->each_unit >> (56 - format->second_byte_shift));
  }
  /// `row` is below their sum.
  [[nodiscard]] PSIDX_INLINE UnitSpot find_in_word(u64 word_of_lengths, u32 row) const {
    const u64 starts = word_of_lengths * (format->each_unit - 1);
    const u64 rest = (row * format->each_unit | format->top_bits) - starts;
    const u32 shift = bits_for(rest & format->top_bits) - 8 * format->width;
    return {shift / 8, static_cast<u32>(rest >> shift) & format->unit_mask >> 1};
  }
  [[nodiscard]] PSIDX_INLINE UnitSpot find_from(u32 byte, u32 row) const {
    const UnitSpot spot = find_in_word(lengths(byte), row);
    return {byte + spot.byte, spot.within};
  }
};

/// Finds the unit that holds `row`.
PSIDX_INLINE inline UnitSpot find_row(Portable /*isa*/, const Units& units, u32 row) {
  for (u32 byte = 0;; byte += 8) {
    const u32 total = units.add_up(units.lengths(byte));
    if (row < total) return units.find_from(byte, row);
    row -= total;
  }
}

/// The rows with `code` in the units that start before byte `end`.
PSIDX_INLINE inline u32 count_rows(Portable /*isa*/, const Units& units, u32 code, u32 end) {
  u32 rows = 0;
  u32 byte = 0;
  for (; byte + 8 <= end; byte += 8) rows += units.add_up(units.lengths(byte, code));
  return rows + units.add_up(units.lengths(byte, code) & low_mask(8 * u64{end - byte}));
}

#ifdef PSIDX_X86

/// Finds `row` given the rows in each of eight words of units. If it lies past them all, takes them off it.
PSIDX_AVX2 inline bool find_in_words(const Units& units, u32 byte, __m128i word_rows, u32& row,
                                     UnitSpot& spot) {
  __m128i ends = _mm_add_epi16(word_rows, _mm_slli_si128(word_rows, 2));
  ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 4));
  ends = _mm_add_epi16(ends, _mm_slli_si128(ends, 8));
  const auto total = static_cast<u32>(_mm_extract_epi16(ends, 7));
  if (row >= total) {
    row -= total;
    return false;
  }
  // Modulo 2^16, a start past the row leaves a huge difference: the least is that of the word that we want.
  const __m128i rest = _mm_sub_epi16(_mm_add_epi16(_mm_set1_epi16(static_cast<short>(row)), word_rows), ends);
  const auto least = static_cast<u32>(_mm_cvtsi128_si32(_mm_minpos_epu16(rest)));
  spot = units.find_from(byte + 8 * (least >> 16), least & 0xffff);
  return true;
}

PSIDX_AVX2 inline u32 add_lanes(__m256i lanes) {
  const __m128i pair = _mm_add_epi64(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
  return static_cast<u32>(_mm_cvtsi128_si32(_mm_add_epi64(pair, _mm_unpackhi_epi64(pair, pair))));
}

PSIDX_AVX2 inline __m256i repeat_4_times(u64 word) {
  return _mm256_set1_epi64x(static_cast<long long>(word));
}
PSIDX_AVX2 inline __m256i load_32_bytes(const void* address) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(address));
}
PSIDX_AVX2 inline __m256i sum_words(__m256i bytes) { return _mm256_sad_epu8(bytes, _mm256_setzero_si256()); }
PSIDX_AVX2 inline __m256i lengths_in(__m256i units, const UnitFormat& format) {
  return _mm256_adds_epu8(units & repeat_4_times(format.length_mask), repeat_4_times(format.least_length));
}

PSIDX_AVX2 inline UnitSpot find_row(Avx2 /*isa*/, const Units& units, u32 row) {
  UnitSpot spot{};
  for (u32 byte = 0;; byte += 64) {
    const __m256i packed =
        _mm256_packus_epi32(sum_words(lengths_in(load_32_bytes(units.bytes + byte), *units.format)),
                            sum_words(lengths_in(load_32_bytes(units.bytes + byte + 32), *units.format)));
    // Packing works within 128-bit lanes, which leaves the pairs of sums in the order 0 2 1 3.
    const __m128i word_rows = _mm_shuffle_epi32(
        _mm_packus_epi32(_mm256_castsi256_si128(packed), _mm256_extracti128_si256(packed, 1)), 0b11'01'10'00);
    if (find_in_words(units, byte, word_rows, row, spot)) return spot;
  }
}

PSIDX_AVX2 inline u32 count_rows(Avx2 /*isa*/, const Units& units, u32 code, u32 end) {
  const UnitFormat& format = *units.format;
  const __m256i key = repeat_4_times(units.key(code));
  const __m256i shift = _mm256_set1_epi32(static_cast<int>(format.second_byte_shift));
  const auto matching_lengths = [&](u32 byte) PSIDX_AVX2 {
    const __m256i vector = load_32_bytes(units.bytes + byte);
    const __m256i difference = (vector & repeat_4_times(format.code_mask)) ^ key;
    const __m256i folded = difference | _mm256_srlv_epi32(difference, shift);
    return lengths_in(vector, format) & _mm256_cmpeq_epi8(folded, _mm256_setzero_si256());
  };

  __m256i rows = _mm256_setzero_si256();
  u32 byte = 0;
  for (; byte + 64 <= end; byte += 64)
    rows += sum_words(matching_lengths(byte)) + sum_words(matching_lengths(byte + 32));
  static constexpr std::array<u64, 16> ones_then_zeros{~0ULL, ~0ULL, ~0ULL, ~0ULL,
                                                       ~0ULL, ~0ULL, ~0ULL, ~0ULL};
  const u8* keep = reinterpret_cast<const u8*>(ones_then_zeros.data()) + 64 - (end - byte);
  return add_lanes(rows + sum_words(matching_lengths(byte) & load_32_bytes(keep)) +
                   sum_words(matching_lengths(byte + 32) & load_32_bytes(keep + 32)));
}

// The zero-masking forms below, with every lane selected, spare GCC 12 a false warning in its own headers.

PSIDX_AVX512 inline __m512i repeat_8_times(u64 word) {
  return _mm512_set1_epi64(static_cast<long long>(word));
}
PSIDX_AVX512 inline __m512i sum_lengths(__m512i units, const UnitFormat& format, __mmask64 keep) {
  const __m512i lengths = _mm512_maskz_adds_epu8(keep, units & repeat_8_times(format.length_mask),
                                                 repeat_8_times(format.least_length));
  return _mm512_sad_epu8(lengths, _mm512_setzero_si512());
}

PSIDX_AVX512 inline UnitSpot find_row(Avx512 /*isa*/, const Units& units, u32 row) {
  UnitSpot spot{};
  for (u32 byte = 0;; byte += 64) {
    const __m512i word_rows = sum_lengths(_mm512_loadu_si512(units.bytes + byte), *units.format, ~u64{0});
    if (find_in_words(units, byte, _mm512_maskz_cvtepi64_epi16(0xff, word_rows), row, spot)) return spot;
  }
}

PSIDX_AVX512 inline u32 count_rows(Avx512 /*isa*/, const Units& units, u32 code, u32 end) {
  const UnitFormat& format = *units.format;
  const __m512i key = repeat_8_times(units.key(code));
  const __m512i shift = _mm512_set1_epi32(static_cast<int>(format.second_byte_shift));
  const auto sum_matching = [&](u32 byte, __mmask64 keep) PSIDX_AVX512 {
    const __m512i vector = _mm512_loadu_si512(units.bytes + byte);
    const __m512i difference = (vector & repeat_8_times(format.code_mask)) ^ key;
    const __m512i folded = difference | _mm512_maskz_srlv_epi32(0xffff, difference, shift);
    return sum_lengths(vector, format, _mm512_mask_testn_epi8_mask(keep, folded, folded));
  };

  __m512i rows = _mm512_setzero_si512();
  u32 byte = 0;
  for (; byte + 64 <= end; byte += 64) rows += sum_matching(byte, ~u64{0});
  rows += sum_matching(byte, low_mask(end - byte));
  return add_lanes(_mm512_maskz_extracti64x4_epi64(0xff, rows, 0) +
                   _mm512_maskz_extracti64x4_epi64(0xff, rows, 1));
}

#endif

}  // namespace psidx::detail
