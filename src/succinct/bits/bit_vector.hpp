#pragma once

#include <vector>

#include "succinct/bits/kernel.hpp"
#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

/// A bit and how many bits like it come before.
struct RankedBit {
  bool bit = false;
  u64 rank = 0;
};

/// Plain bits with rank and select, each at the price of one cache line.
///
/// A line holds 496 bits and, in its top 16, the ones before it in its group of 128 lines. Select guesses the
/// line from the positions of every 2048th one or zero, and bisects in the rare case that it is wrong.
///
/// Space: 1.046 bits a bit. Any argument and any stored bytes are safe; out of range, the answer is
/// meaningless.
class BitVector {
  using Line = std::array<u64, 8>;

 public:
  static constexpr u64 line_bits = 496;

  class Builder {
   public:
    [[nodiscard]] u64 size() const { return size_; }
    /// Appends the lowest `count` of `bits`, up to 64. The others must be zero.
    void append(u64 bits, u64 count);
    BitVector finish() &&;

   private:
    Buffer<Line> lines_;
    u64 size_ = 0;
  };

  BitVector() = default;
  /// `ones` must ascend.
  BitVector(u64 size, std::span<const u64> ones);

  [[nodiscard]] u64 size() const { return size_; }

  [[nodiscard]] PSIDX_INLINE bool operator[](u64 position) const {
    const u64 offset = position % line_bits;
    return (lines_.clamped(position / line_bits)[offset / 64] >> offset % 64 & 1) != 0;
  }

  /// The ones before `position`, which may equal the size.
  [[nodiscard]] PSIDX_INLINE u64 rank(u64 position) const {
    const Line& line = lines_.clamped(position / line_bits);
    const u64 offset = position % line_bits;
    return ones_before(position / line_bits) + running_counts(line)[offset / 64] +
           count_ones(line[offset / 64] & low_mask(offset % 64));
  }
  PSIDX_INLINE void prefetch_rank(u64 position) const { prefetch(&lines_.clamped(position / line_bits)); }

  /// The position of the `bit` that has `rank` like it before it.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 select(bool bit, u64 rank) const {
    return select<Isa>(bit, rank, guess_line(bit, rank));
  }

  /// Select in two steps, for pipelines: this one starts to load the likely line, and returns its number.
  [[nodiscard]] PSIDX_INLINE u64 guess_line(bool bit, u64 rank) const {
    const Range span = sampled_span(bit, rank);
    const u64 line = (span.begin + span.size() * (rank % sample_step) / sample_step) / line_bits;
    prefetch(&lines_.clamped(line));
    return line;
  }

  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 select(bool bit, u64 rank, u64 guess) const {
    const u64 flip = u64{bit} - 1;
    for (bool corrected = false;; corrected = true) {
      Line line = lines_.clamped(guess);
      for (u64& word : line) word ^= flip;
      const Line counts = running_counts(line);
      const u64 left = rank - count_before(bit, guess);
      if (left < counts.back() + count_ones(line.back() << 16) || corrected) [[likely]] {
        u64 word = 0;
#pragma GCC unroll 8
        for (u64 next = 1; next < counts.size(); ++next) word += u64{counts[next] <= left};
        return guess * line_bits + word * 64 + Isa::select_in_word(line[word], left - counts[word]);
      }
      guess = search_line(bit, rank, guess);
    }
  }

  /// Replaces `bytes` by the lines that hold `range`, less their counts, and a word of slack. Returns the bit
  /// of `bytes` at which the range starts.
  u64 copy(Range range, std::vector<u8>& bytes) const;

  void fields(Archive& archive);

 private:
  static constexpr u64 lines_per_group = 128;
  static constexpr u64 sample_step = 2048;

  /// The ones before each word of a line.
  PSIDX_INLINE static Line running_counts(const Line& line) {
    Line counts;
    counts[0] = 0;
#pragma GCC unroll 8
    for (u64 word = 1; word < line.size(); ++word)
      counts[word] = counts[word - 1] + count_ones(line[word - 1]);
    return counts;
  }

  [[nodiscard]] PSIDX_INLINE u64 ones_before(u64 line) const {
    return groups_.clamped(line / lines_per_group) + (lines_.clamped(line).back() >> 48);
  }
  [[nodiscard]] PSIDX_INLINE u64 count_before(bool bit, u64 line) const {
    const u64 ones = ones_before(line);
    return choose(bit, ones, line * line_bits - ones);
  }
  [[nodiscard]] PSIDX_INLINE Range sampled_span(bool bit, u64 rank) const {
    const u64 sample = choose(bit, zero_samples_, 0) + rank / sample_step;
    return {samples_[sample], samples_[sample + 1]};
  }

  [[nodiscard]] u64 search_line(bool bit, u64 rank, u64 wrong_guess) const;

  u64 size_ = 0;
  u64 zero_samples_ = 0;
  Array<Line> lines_;
  Array<u64> groups_;
  PackedInts samples_;  ///< Those of the zeros and then the size; those of the ones and then the size.
};

}  // namespace psidx::detail
