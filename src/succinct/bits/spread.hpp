#pragma once

/// A spread gives each of the 1,024 bits of a guide the bit of a source whose index is the number of ones
/// before it in the guide. So a guide that marks where stretches end spreads one bit over each stretch.
///
/// Eight bytes past the guide's 128, and past the source's, must be readable. Each kind of spread has:
///
/// - `count(end)`: the ones among its first `end` bits, which are no fewer than in the call before.
/// - `first_words()`: its first 256 bits, in place of any other call.
/// - `write_at_ones(last_bit, out)`: its bits where the guide has ones, and else zeros. `out` may be the
///   guide, and what follows `last_bit` there means nothing.

#include "succinct/bits/spread_neon.hpp"
#include "succinct/bits/spread_x86.hpp"

namespace psidx::detail {

/// By `pdep`, or its stand-in.
template <class Isa>
class WordSpread {
 public:
  static constexpr u64 size = 1024;

  PSIDX_INLINE WordSpread(const u8* guide, const u8* source)
      : first_(guide), guide_(guide), source_(source) {}

  PSIDX_INLINE u64 count(u64 end) {
    const u64 words = static_cast<u32>(end) / u32{width};
    for (const u8* last = first_ + words * (width / 8); guide_ != last;) pass(word());
    return ones_ + count_ones(word() & low_mask(end - words * width));
  }

  PSIDX_INLINE std::array<u64, 4> first_words() {
    std::array<u64, 4> words;
#pragma GCC unroll 4
    for (u64 i = 0; i < words.size(); ++i) {
      const u64 ends = load<u64>(guide_ + sizeof(u64) * i);
      words[i] = fill_stretches(ends, word_of_source());
      taken_ += count_ones(ends);
    }
    return words;
  }

  PSIDX_INLINE void write_at_ones(u64 last_bit, u8* out) {
    for (u64 byte = 0; byte <= last_bit / 8; byte += sizeof(u64)) {
      const u64 guide = load<u64>(guide_ + byte);
      const u64 bits = Isa::deposit(word_of_source(), guide);
      std::memcpy(out + byte, &bits, sizeof bits);
      taken_ += count_ones(guide);
    }
  }

  /// The position of the one that has `rank` before it; `size` or more if there is none.
  PSIDX_INLINE u64 select(u64 rank) {
    for (u64 passed = 0; passed < size; passed += width) {
      const u64 bits = word() & low_mask(width);
      if (ones_ + count_ones(bits) > rank) return passed + Isa::select_in_word(bits, rank - ones_);
      pass(bits);
    }
    return size;
  }

 private:
  /// One load gives at least so many bits of the source, from any of them on.
  static constexpr u64 width = 56;

  [[nodiscard]] PSIDX_INLINE u64 source_from(u64 bit) const {
    return load<u64>(source_ + bit / 8) >> bit % 8;
  }

  /// A whole word takes two loads. Where they overlap, they agree.
  [[nodiscard]] PSIDX_INLINE u64 word_of_source() const {
    return source_from(taken_) | load<u64>(source_ + taken_ / 8 + 1) << (8 - taken_ % 8);
  }

  /// Taking a stretch's first bit from its last borrows through all of its bits.
  PSIDX_INLINE static u64 fill_stretches(u64 ends, u64 bits) {
    return (ends - Isa::deposit(bits, 2 * ends + 1)) ^ ends;
  }
  [[nodiscard]] PSIDX_INLINE u64 word() const {
    return fill_stretches(load<u64>(guide_), source_from(taken_));
  }
  PSIDX_INLINE void pass(u64 bits) {
    ones_ += count_ones(bits << (64 - width));
    taken_ += count_ones(load<u64>(guide_) << (64 - width));
    guide_ += width / 8;
  }

  const u8* first_;
  const u8* guide_;
  const u8* source_;
  u64 taken_ = 0;
  u64 ones_ = 0;
};

/// Returns `use(spread)`, for the fastest kind that the kernel has.
template <class Isa, class Use>
PSIDX_INLINE inline auto with_spread(const u8* guide, const u8* source, Use use) {
#ifdef PSIDX_X86
  if constexpr (std::derived_from<Isa, Avx2>) {
    if (Isa::avoids_pdep) return use(Avx2Spread(guide, source));
  }
#elif defined(PSIDX_ARM)
  if constexpr (std::same_as<Isa, Neon>) return use(NeonSpread(guide, source));
#endif
  return use(WordSpread<Isa>(guide, source));
}

}  // namespace psidx::detail
