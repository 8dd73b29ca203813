#pragma once

#include "succinct/bits/spread.hpp"

namespace psidx::detail {

/// A bitmap of four words, with the ones before each. It is made and asked with no loop and no branch.
class ShortBitmap {
 public:
  static constexpr u64 size = 256;
  using Words = std::array<u64, size / 64>;

  PSIDX_INLINE explicit ShortBitmap(const Words& words) {
    u64 ones = 0;
#pragma GCC unroll 4
    for (u64 i = 0; i < words.size(); ++i) {
      entries_[i] = {words[i], ones};
      ones += count_ones(words[i]);
    }
    entries_.back() = {0, ones};
  }

  /// The first bits of a spread (succinct/bits/spread.hpp). It reads 32 bytes of the guide, and 33 of the
  /// source.
  template <class Isa>
  PSIDX_INLINE static ShortBitmap spread(const u8* guide, const u8* source) {
    return with_spread<Isa>(guide, source,
                            [](auto&& spread) PSIDX_INLINE { return ShortBitmap(spread.first_words()); });
  }

  /// The ones before `end`, which is at most the size.
  [[nodiscard]] PSIDX_INLINE u64 rank(u64 end) const {
    const Entry& entry = entries_[end / 64];
    return entry.ones_before + count_ones(entry.word & low_mask(end % 64));
  }

  /// The position of the one that has `rank` before it; `size` if there is none.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 select(u64 rank) const {
    u64 i = 0;
    for (u64 next = 1; next < entries_.size(); ++next) i += u64{entries_[next].ones_before <= rank};
    return std::min(64 * i + Isa::select_in_word(entries_[i].word, rank - entries_[i].ones_before), size);
  }

 private:
  struct Entry {
    u64 word;
    u64 ones_before;
  };

  std::array<Entry, size / 64 + 1> entries_;
};

}  // namespace psidx::detail
