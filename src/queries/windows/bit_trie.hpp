#pragma once

#include <bit>
#include <vector>

#include "store/array.hpp"

namespace psidx::detail {

/// A set of numbers below a bound, as a bit vector under a 64-ary trie of its words that are not zero. So a
/// member's neighbours are found in a few steps, however far away they are.
///
/// Space: 1.02 bits for each number below the bound.
class BitTrie {
 public:
  static constexpr u64 none = ~u64{0};

  explicit BitTrie(u64 bound) {
    do {
      bound = bound / 64 + 1;
      levels_.emplace_back(bound);
    } while (bound > 1);
    words_ = levels_.front().data();
  }

  static u64 bytes_for(u64 bound) { return bound / 8 + bound / 500; }

  void prefetch(u64 number) const { detail::prefetch(words_ + number / 64); }
  [[nodiscard]] bool contains(u64 number) const { return (words_[number / 64] >> number % 64 & 1) != 0; }
  void insert(u64 number) { insert_word(number / 64, u64{1} << number % 64); }

  void insert_all(const BitTrie& other) {
    for (u64 number = other.next(0); number != none; number = other.next((number | 63) + 1))
      insert_word(number / 64, other.words_[number / 64]);
  }

  /// Removes the members that share a word with `number`, and appends them to `taken`.
  void take_word(u64 number, std::vector<u64>& taken) {
    u64 word = number / 64;
    for (u64 bits = std::exchange(words_[word], 0); bits != 0; bits &= bits - 1)
      taken.push_back(64 * word + lowest(bits));
    for (u64 level = 1; level < levels_.size(); ++level, word /= 64) {
      levels_[level][word / 64] &= ~(u64{1} << word % 64);
      if (levels_[level][word / 64] != 0) return;
    }
  }

  /// The least member from `number` on, or `none`.
  [[nodiscard]] u64 next(u64 number) const {
    if (number / 64 >= levels_.front().size()) return none;
    const u64 bits = words_[number / 64] >> number % 64;
    return bits != 0 ? number + lowest(bits) : next_after_word(number / 64);
  }
  /// The greatest member up to `number`, which is below the bound, or `none`.
  [[nodiscard]] u64 previous(u64 number) const {
    const u64 bits = words_[number / 64] << (63 - number % 64);
    return bits != 0 ? number - (63 - highest(bits)) : previous_to_word(number / 64);
  }

  /// The least number from `number` on that is no member. It may be past the bound.
  [[nodiscard]] u64 next_absent(u64 number) const {
    for (; number / 64 < levels_.front().size(); number = (number | 63) + 1) {
      if (const u64 bits = ~words_[number / 64] >> number % 64; bits != 0) return number + lowest(bits);
    }
    return number;
  }

 private:
  static u64 lowest(u64 bits) { return static_cast<u64>(std::countr_zero(bits)); }
  static u64 highest(u64 bits) { return 63 - static_cast<u64>(std::countl_zero(bits)); }

  /// `bits` is not zero.
  void insert_word(u64 word, u64 bits) {
    for (const Buffer<u64>& level : levels_) {
      if (std::exchange(level[word], level[word] | bits) != 0) return;
      bits = u64{1} << word % 64;
      word /= 64;
    }
  }

  [[nodiscard]] u64 next_after_word(u64 word) const {
    for (u64 level = 1; level < levels_.size(); ++level, word /= 64) {
      const u64 bits = levels_[level][word / 64] & (~u64{1} << word % 64);
      if (bits == 0) continue;
      u64 found = word / 64 * 64 + lowest(bits);
      while (level-- > 0) found = 64 * found + lowest(levels_[level][found]);
      return found;
    }
    return none;
  }

  [[nodiscard]] u64 previous_to_word(u64 word) const {
    for (u64 level = 1; level < levels_.size(); ++level, word /= 64) {
      const u64 bits = levels_[level][word / 64] & low_mask(word % 64);
      if (bits == 0) continue;
      u64 found = word / 64 * 64 + highest(bits);
      while (level-- > 0) found = 64 * found + highest(levels_[level][found]);
      return found;
    }
    return none;
  }

  /// From the leaves up.
  std::vector<Buffer<u64>> levels_;
  u64* words_ = nullptr;
};

}  // namespace psidx::detail
