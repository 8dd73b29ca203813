#pragma once

/// The scans over units in NEON.

#include "succinct/bits/units.hpp"

#ifdef PSIDX_ARM
#include <arm_neon.h>

namespace psidx::detail {

PSIDX_INLINE inline uint16x8_t fill_shorts(u64 word) { return vreinterpretq_u16_u64(vdupq_n_u64(word)); }
PSIDX_INLINE inline uint8x16_t as_bytes(uint16x8_t shorts) { return vreinterpretq_u8_u16(shorts); }

/// The sums saturate, which keeps them in order.
PSIDX_INLINE inline uint16x8_t running_sums(uint16x8_t counts) {
  const uint16x8_t zeros = vdupq_n_u16(0);
  counts = vqaddq_u16(counts, vextq_u16(zeros, counts, 7));
  counts = vqaddq_u16(counts, vextq_u16(zeros, counts, 6));
  return vqaddq_u16(counts, vextq_u16(zeros, counts, 4));
}

/// Moves a spot past the pieces, of so many bytes each, that end no later than its row.
template <std::same_as<uint16x8_t>... Ends>
PSIDX_INLINE inline UnitSpot pass_pieces(UnitSpot spot, u32 piece_bytes, Ends... ends) {
  const uint16x8_t row = vdupq_n_u16(spot.within);
  const u16 pieces = -vaddvq_u16((vcleq_u16(ends, row) + ...));
  uint16x8_t last_end = vdupq_n_u16(0);
  ((last_end = vmaxq_u16(last_end, ends & vcleq_u16(ends, row))), ...);
  return {spot.byte + pieces * piece_bytes, spot.within - vmaxvq_u16(last_end)};
}

template <class Unit>
PSIDX_INLINE inline UnitSpot reach(Neon /*isa*/, Units<Unit> units, UnitSpot spot) {
  const u8* bytes = units.bytes + spot.byte;
  const uint16x8_t eight = sizeof(Unit) == 1 ? vmovl_u8(vld1_u8(bytes)) : load<uint16x8_t>(bytes);
  return pass_pieces(spot, units.width,
                     running_sums((eight & fill_shorts(units.format->short_length_masks)) + 1));
}

template <class Unit>
PSIDX_INLINE inline UnitSpot approach(Neon /*isa*/, Units<Unit> units, UnitSpot spot) {
  const uint16x8_t mask = fill_shorts(units.format->length_masks);
  const auto rows_in_words = [&](const u8* line) PSIDX_INLINE {
    const auto fields = [&](u32 byte) PSIDX_INLINE { return load<uint16x8_t>(line + byte) & mask; };
    const auto narrow_pairs = [&](u32 byte) PSIDX_INLINE {
      return vpaddq_u8(as_bytes(fields(byte)), as_bytes(fields(byte + 16)));
    };
    const uint16x8_t sums =
        sizeof(Unit) == 1 ? vpaddlq_u8(vpaddq_u8(narrow_pairs(0), narrow_pairs(32)))
                          : vpaddq_u16(vpaddq_u16(fields(0), fields(16)), vpaddq_u16(fields(32), fields(48)));
    return sums + fill_shorts(units.format->units_in_words);
  };
  const uint16x8_t first = running_sums(rows_in_words(units.bytes + spot.byte));
  const uint16x8_t second = running_sums(rows_in_words(units.bytes + spot.byte + 64));
  return pass_pieces(spot, 8, first, vqaddq_u16(second, vdupq_laneq_u16(first, 7)));
}

/// Sixteen bytes from `byte` on, each all ones if it lies before `end`. Neither is past 128.
PSIDX_INLINE inline uint8x16_t bytes_before(u64 end, u64 byte) {
  alignas(cache_line) static constexpr auto all_then_none = [] {
    std::array<u8, 256> masks{};
    std::fill_n(masks.begin(), 128, 0xff);
    return masks;
  }();
  return vld1q_u8(all_then_none.data() + (128 - end) + byte);
}

template <class Unit>
PSIDX_INLINE inline u32 count_rows(Neon /*isa*/, Units<Unit> units, u32 code, u32 end) {
  const uint16x8_t key = vdupq_n_u16(units.key(code) * (sizeof(Unit) == 1 ? 0x0101 : 1));
  const uint16x8_t longest = fill_shorts(units.format->longests);
  uint16x8_t rows = vdupq_n_u16(0);
#pragma GCC unroll 8
  for (u32 byte = 0; byte < Units<Unit>::stride; byte += 16) {
    const uint16x8_t keyed = load<uint16x8_t>(units.bytes + byte) ^ key;
    const uint8x16_t counts = bytes_before(end, byte);
    rows = sizeof(Unit) == 1 ? vpadalq_u8(rows, vqsubq_u8(as_bytes(longest), as_bytes(keyed)) & counts)
                             : rows + (vqsubq_u16(longest, keyed) & vreinterpretq_u16_u8(counts));
  }
  return vaddlvq_u16(rows);
}

}  // namespace psidx::detail
#endif
