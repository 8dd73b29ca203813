#pragma once

/// A run-length code, and the portable scans over it, 128 bytes at a time.
///
/// A unit is a code above a length less one, in one byte (narrow) or two (wide). Most scans end in their
/// first stride, and so take no branch that is hard to predict.

#include "store/memory.hpp"
#include "succinct/bits/kernel.hpp"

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

}  // namespace psidx::detail
