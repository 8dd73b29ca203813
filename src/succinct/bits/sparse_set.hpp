#pragma once

#include <optional>

#include "succinct/bits/kernel.hpp"
#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

/// A sorted list of integers below a universe, repeats allowed, in the code of Elias and Fano.
///
/// The low lg(u / m) bits of the m elements are packed. The high parts are in unary: an element is a one, and
/// a zero closes each bucket of equal high parts. Every 128th one and zero is sampled.
///
/// Space: about m (2.5 + lg(u / m)) bits. A query reads a sample, a line of unary code and the low bits.
/// Any argument and any stored bytes are safe; out of range, the answer is meaningless.
class SparseSet {
 public:
  class Builder {
   public:
    Builder(u64 universe, u64 count);
    /// Takes exactly `count` values, each below the universe and none below the one before.
    void push_back(u64 value);
    SparseSet finish() &&;

   private:
    u64 universe_;
    u64 count_;
    u32 low_width_;
    PackedInts::Builder lows_;
    Buffer<u64> unary_;
  };

  struct Element {
    u64 index = 0;
    u64 value = 0;
  };

  SparseSet() = default;
  SparseSet(u64 universe, std::span<const u64> values);

  [[nodiscard]] u64 universe() const { return universe_; }
  [[nodiscard]] u64 size() const { return lows_.size(); }

  [[nodiscard]] u64 operator[](u64 index) const;
  /// How many elements lie below `value`.
  [[nodiscard]] u64 rank(u64 value) const;
  /// The last element that is at most `value`. There must be one.
  [[nodiscard]] Element predecessor(u64 value) const;

  /// The same three, for use inside a kernel.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 select(u64 index) const {
    return (find<Isa, true>(index) - index) << lows_.width() | lows_[index];
  }

  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 rank(u64 value) const {
    if (value >= universe_) return size();
    const u64 bucket = value >> lows_.width();
    const u64 closing = find<Isa, false>(bucket);
    u64 end = std::min(closing - bucket, size());
    // The bucket is the stretch of ones before its closing zero, and nearly always within the same word.
    const auto ones =
        static_cast<u64>(std::countl_one(unary_.clamped(closing / 64) << 1 << (63 - closing % 64)));
    u64 begin = end - std::min(ones, end);
    if (ones == closing % 64) begin = bucket == 0 ? 0 : find<Isa, false>(bucket - 1) - (bucket - 1);
    while (begin < end) {
      const u64 middle = begin + (end - begin) / 2;
      const bool below = lows_[middle] < (value & low_mask(lows_.width()));
      begin = below ? middle + 1 : begin;
      end = below ? end : middle;
    }
    return end;
  }

  template <class Isa>
  [[nodiscard]] PSIDX_INLINE Element predecessor(u64 value) const {
    const u64 index = std::max<u64>(rank<Isa>(std::min(value, universe_) + 1), 1) - 1;
    return {index, select<Isa>(index)};
  }

  /// The first element from `value` to `value + reach`, if there is one. The low bits rule out most others.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE std::optional<Element> successor_within(u64 value, u64 reach) const {
    const u64 index = rank<Isa>(value);
    if (index >= size() || ((lows_[index] - value) & low_mask(lows_.width())) > reach) return std::nullopt;
    const u64 found = select<Isa>(index);
    return found - value <= reach ? std::optional(Element{index, found}) : std::nullopt;
  }

  void prefetch_select(u64 index) const {
    prefetch(unary_.data() + std::min((index + zeros_before_[index / sample_step]) / 64, unary_.size()));
    lows_.prefetch(index);
  }
  void prefetch_rank(u64 value) const {
    const u64 bucket = value >> lows_.width();
    const u64 index = ones_before_[bucket / sample_step];
    prefetch(unary_.data() + std::min((bucket + index) / 64, unary_.size()));
    lows_.prefetch(index + sample_step / 4);
  }

  void fields(Archive& archive);

 private:
  static constexpr u64 sample_step = 128;
  /// How many bits of the other kind a scan may pass before it pays to search their samples.
  static constexpr u64 longest_gap = 4 * sample_step;

  /// The position in the unary code of the bit equal to `One` that has `index` such bits before it.
  template <class Isa, bool One>
  [[nodiscard]] PSIDX_INLINE u64 find(u64 index) const {
    const PackedInts& own = One ? zeros_before_ : ones_before_;
    u64 passed = index - index % sample_step;
    u64 others = own[index / sample_step];
    if (const u64 next = own[index / sample_step + 1]; next - others > longest_gap) [[unlikely]] {
      const PackedInts& other = One ? ones_before_ : zeros_before_;
      const u64 sample = last_at_most(other, {others / sample_step, next / sample_step + 1}, index);
      if (sample * sample_step > others) {
        others = sample * sample_step;
        passed = other[sample];
      }
    }
    u64 word = (passed + others) / 64;
    u64 left = index - passed;
    u64 bits = (One ? unary_.clamped(word) : ~unary_.clamped(word)) & ~low_mask((passed + others) % 64);
    for (u64 step = 0; step <= (sample_step + longest_gap) / 64 && count_ones(bits) <= left; ++step) {
      left -= count_ones(bits);
      ++word;
      bits = One ? unary_.clamped(word) : ~unary_.clamped(word);
    }
    return word * 64 + Isa::select_in_word(bits, left);
  }

  /// The last index in `range` whose sample is at most `bound`, or else the first.
  static u64 last_at_most(const PackedInts& samples, Range range, u64 bound);

  u64 universe_ = 0;
  PackedInts lows_;
  Array<u64> unary_;
  PackedInts zeros_before_;  ///< Before every 128th one, and then in all.
  PackedInts ones_before_;   ///< Before every 128th zero, and then in all.
};

}  // namespace psidx::detail
