#pragma once

/// A spread (succinct/bits/spread.hpp) in NEON.

#include "succinct/bits/kernel.hpp"

#ifdef PSIDX_ARM
#include <arm_neon.h>

namespace psidx::detail {

class NeonSpread {
 public:
  PSIDX_INLINE NeonSpread(const u8* guide, const u8* source) : guide_(guide), source_(source) {}

  PSIDX_INLINE u64 count(u64 end) {
    for (; made_ < end; made_ += width) {
      ones_before_last_ += vaddlvq_u8(vcntq_u8(last_));
      last_ = next();
    }
    constexpr uint8x16_t starts{0, 8, 16, 24, 32, 40, 48, 56, 64, 72, 80, 88, 96, 104, 112, 120};
    const uint8x16_t kept = vqsubq_u8(vdupq_n_u8(end + width - made_), starts);
    const uint8x16_t beyond = vshlq_u8(vdupq_n_u8(0xff), vreinterpretq_s8_u8(kept));
    return ones_before_last_ + vaddlvq_u8(vcntq_u8(last_ & ~beyond));
  }

  PSIDX_INLINE std::array<u64, 4> first_words() {
    std::array<u64, 4> words;
    vst1q_u64(words.data(), vreinterpretq_u64_u8(next()));
    vst1q_u64(words.data() + 2, vreinterpretq_u64_u8(next()));
    return words;
  }

  PSIDX_INLINE void write_at_ones(u64 last_bit, u8* out) {
    for (u64 byte = 0; byte <= last_bit / 8; byte += width / 8) {
      const uint8x16_t guide = vld1q_u8(guide_);
      vst1q_u8(out + byte, guide & next());
    }
  }

 private:
  static constexpr u64 width = 128;

  /// The next `width` bits. Each byte looks up the eight bits of the source that it may need, and then moves
  /// through them by itself.
  PSIDX_INLINE uint8x16_t next() {
    const uint8x16_t guide = vld1q_u8(guide_);
    const uint8x16_t zeros = vdupq_n_u8(0);
    uint8x16_t ones = vcntq_u8(guide);
    ones += vextq_u8(zeros, ones, 15);
    ones += vextq_u8(zeros, ones, 14);
    ones += vextq_u8(zeros, ones, 12);
    ones += vextq_u8(zeros, ones, 8);

    const uint8x16_t firsts = vextq_u8(zeros, ones, 15) + vdupq_n_u8(taken_ % 8);
    const int8x16_t back = -vreinterpretq_s8_u8(firsts & 7);
    const u8* source = source_ + taken_ / 8;
    uint8x16_t window = vshlq_u8(vqtbl1q_u8(vld1q_u8(source), firsts >> 3), back) |
                        vshlq_u8(vqtbl1q_u8(vld1q_u8(source + 1), firsts >> 3), back + 8);
    guide_ += width / 8;
    taken_ += vgetq_lane_u8(ones, 15);

    uint8x16_t bits = window;
    const auto take = [&]<int Bit>() PSIDX_INLINE {
      // A test that holds gives -1, which as a shift is one place to the right.
      window = vshlq_u8(window, vreinterpretq_s8_u8(vtstq_u8(guide, vdupq_n_u8(1 << (Bit - 1)))));
      bits = vsliq_n_u8(bits, window, Bit);
    };
    [&]<int... Bits>(std::integer_sequence<int, Bits...>)
        PSIDX_INLINE { (take.template operator()<Bits + 1>(), ...); }(std::make_integer_sequence<int, 7>());
    return bits;
  }

  const u8* guide_;
  const u8* source_;
  u64 taken_ = 0;
  u64 made_ = 0;
  u64 ones_before_last_ = 0;
  uint8x16_t last_{};
};

}  // namespace psidx::detail
#endif
