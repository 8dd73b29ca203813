#pragma once

/// A spread (succinct/bits/spread.hpp) in AVX2, for processors whose `pdep` is slow.

#include "succinct/bits/units_x86.hpp"

#ifdef PSIDX_X86

namespace psidx::detail {

class Avx2Spread {
 public:
  PSIDX_AVX2 Avx2Spread(const u8* guide, const u8* source) : guide_(guide), source_(source) {}

  PSIDX_AVX2 u64 count(u64 end) {
    for (; made_ < end; made_ += width) {
      ones_before_last_ += ones_in_bytes(last_);
      last_ = next();
    }
    const __m256i kept =
        _mm256_subs_epu16(fill_32_bytes(end + width - made_), _mm256_setr_epi64x(0, 64, 128, 192));
    const auto beyond = Shorts(_mm256_sllv_epi64(fill_32_bytes(~u64{0}), kept));
    return add_words(add_octets(__m256i(ones_before_last_ + ones_in_bytes(last_ & ~beyond))));
  }

  PSIDX_AVX2 std::array<u64, 4> first_words() {
    const Shorts bits = next();
    return load<std::array<u64, 4>>(&bits);
  }

  PSIDX_AVX2 void write_at_ones(u64 last_bit, u8* out) {
    for (u64 byte = 0; byte <= last_bit / 8; byte += width / 8) {
      const auto guide = Shorts(load_32_bytes(guide_));
      const Shorts bits = guide & next();
      std::memcpy(out + byte, &bits, sizeof bits);
    }
  }

 private:
  static constexpr u64 width = 256;
  using Shorts = u16 __attribute__((vector_size(width / 8)));
  using Table = std::array<u8, 16>;

  static constexpr auto table_of = [](auto entry) {
    Table table{};
    for (u32 nibble = 0; nibble < table.size(); ++nibble) table[nibble] = static_cast<u8>(entry(nibble));
    return table;
  };
  /// Within a nibble, a place takes the bit that lies as far below it as the guide has zeros there. These are
  /// the places that take the bit `step` below, first for a step of two and then for one, in a nibble that
  /// starts at bit `first`.
  static constexpr auto takers = [](u32 step, u32 first) {
    return table_of([=](u32 nibble) {
      u32 places = 0;
      for (u32 place = 0; place < 4; ++place) {
        const u64 zeros = count_ones(~nibble & low_mask(place));
        if ((zeros & step) != 0) places |= 1U << (first + place - zeros % step);
      }
      return places;
    });
  };

  PSIDX_AVX2 static Shorts look_up(__m256i tables, Shorts indexes) {
    return Shorts(_mm256_shuffle_epi8(tables, __m256i(indexes)));
  }
  template <Table Entries>
  PSIDX_AVX2 static Shorts look_up(Shorts indexes) {
    static constexpr std::array twice{Entries, Entries};
    return look_up(load_32_bytes(&twice), indexes);
  }
  PSIDX_AVX2 static Shorts ones_in_bytes(Shorts bits) {
    constexpr Table ones = table_of(count_ones);
    return look_up<ones>(bits & 0x0f0f) + look_up<ones>(bits >> 4 & 0x0f0f);
  }
  template <int Count>
  PSIDX_AVX2 static Shorts moved_up(Shorts shorts) {
    return Shorts(_mm256_slli_si256(__m256i(shorts), 2 * Count));
  }

  /// For each sixteen bits of the guide, the sixteen of the source that they may need. AVX2 cannot shift each
  /// short by its own count, but it can multiply.
  PSIDX_AVX2 Shorts take_windows(Shorts guide) {
    const auto ones_in_half = [&](u64 byte) PSIDX_AVX2 {
      return count_ones(load<u64>(guide_ + byte)) + count_ones(load<u64>(guide_ + byte + 8));
    };
    const u64 low = taken_;
    const u64 high = low + ones_in_half(0);
    taken_ = high + ones_in_half(16);
    const auto bytes_at_firsts = [&](Shorts indexes, u64 ahead) PSIDX_AVX2 {
      const auto half = [&](u64 bit) PSIDX_AVX2 { return load<__m128i>(source_ + bit / 8 + ahead); };
      return look_up(_mm256_set_m128i(half(high), half(low)), indexes);
    };

    const auto ones = Shorts(_mm256_maddubs_epi16(__m256i(ones_in_bytes(guide)), fill_32_bytes(u8{1})));
    Shorts firsts =
        moved_up<1>(ones) + Shorts(_mm256_set_m128i(_mm_cvtsi32_si128(static_cast<int>(high % 8)),
                                                    _mm_cvtsi32_si128(static_cast<int>(low % 8))));
    firsts += moved_up<1>(firsts);
    firsts += moved_up<2>(firsts);
    firsts += moved_up<4>(firsts);

    const Shorts indexes = (firsts >> 3) * 0x0101 + 0x0100;
    // An index with its top bit set gives zero.
    const Shorts scales = look_up<Table{128, 64, 32, 16, 8, 4, 2, 1}>((firsts & 7) | 0x8000) * 2;
    return bytes_at_firsts(indexes, 0) * scales >> 8 | bytes_at_firsts(indexes, 1) * scales;
  }

  /// The next `width` bits.
  PSIDX_AVX2 Shorts next() {
    const auto guide = Shorts(load_32_bytes(guide_));
    const Shorts window = take_windows(guide);
    guide_ += width / 8;
    const Shorts low = guide & 0x0f0f;
    const Shorts high = guide >> 4 & 0x0f0f;

    // Each nibble gets the window, shifted up by the zeros in the nibbles below it.
    constexpr Table scales = table_of([](u32 nibble) { return 16 >> count_ones(nibble); });
    const Shorts second = window * (look_up<scales>(low) & 0xff);
    const Shorts third = second * (look_up<scales>(high) & 0xff);
    const Shorts fourth = third * (look_up<scales>(low) >> 8);
    Shorts bits = (window & 0x000f) | (second & 0x00f0) | (third & 0x0f00) | (fourth & 0xf000);

    bits ^= (bits ^ bits << 2) & (look_up<takers(2, 0)>(low) | look_up<takers(2, 4)>(high));
    return bits ^ ((bits ^ bits << 1) & (look_up<takers(1, 0)>(low) | look_up<takers(1, 4)>(high)));
  }

  const u8* guide_;
  const u8* source_;
  u64 taken_ = 0;
  u64 made_ = 0;
  /// A count in each byte.
  Shorts ones_before_last_{};
  Shorts last_{};
};

}  // namespace psidx::detail
#endif
