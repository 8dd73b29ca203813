#pragma once

#include <algorithm>
#include <atomic>
#include <ranges>
#include <utility>

#include "store/array.hpp"
#include "succinct/bits/kernel.hpp"

namespace psidx::detail {

/// The first of `range` for which `holds` fails, or else its end. It fails for all that follow that one.
u64 first_failing(Range range, auto holds) {
  const auto numbers = std::views::iota(range.begin, range.end);
  return range.begin + static_cast<u64>(std::ranges::partition_point(numbers, holds) - numbers.begin());
}

/// Cuts at most `count` off the front of `rest`, and returns them.
inline Range take_front(Range& rest, u64 count) {
  const u64 end = rest.begin + std::min(count, rest.size());
  return {std::exchange(rest.begin, end), end};
}

/// A bit for each row, set from many threads at once and then counted. Space: 9/8 bits a row.
class RowSet {
 public:
  explicit RowSet(u64 size) : size_(size), words_(size / 64 + 1) {}

  [[nodiscard]] u64 size() const { return size_; }

  /// Rows past the size, which only a damaged index gives, are passed over.
  void insert(std::span<const u64> rows);
  /// The rows from `64 * index` on that `bits` marks.
  PSIDX_INLINE void insert_word(u64 index, u64 bits) {
    if (bits != 0) std::atomic_ref(words_[index]).fetch_or(bits, std::memory_order_relaxed);
  }
  /// After the last `insert`, makes `rank` work.
  void count();

  /// The members below `row`, which is at most the size.
  [[nodiscard]] PSIDX_INLINE u64 rank(u64 row) const {
    u64 members = counts_[row / 64 / words_per_count];
    for (u64 i = row / 64 / words_per_count * words_per_count; i < row / 64; ++i)
      members += count_ones(words_[i]);
    return members + count_ones(words_[row / 64] & low_mask(row % 64));
  }
  /// Replaces each row by its rank.
  void rank(std::span<u64> rows) const;
  void prefetch_rank(u64 row) const {
    prefetch(words_.data() + row / 64);
    prefetch(counts_.data() + row / 64 / words_per_count);
  }

  [[nodiscard]] bool contains(u64 row) const { return (words_[row / 64] >> row % 64 & 1) != 0; }
  /// The first member from `row` on, or else the size.
  [[nodiscard]] u64 next(u64 row) const;
  /// The row that is no member, and has `rank` such rows before it.
  [[nodiscard]] u64 select_other(u64 rank) const;

  /// Fills in the rows from `first` on, from two sequences: one for the members and one for the rest. Each is
  /// read as a `LabelSource` is.
  template <class T>
  void read_interleaved(u64 first, auto of_others, auto of_members, std::span<T> out) const {
    const Range ranks{rank(first), rank(first + out.size())};
    const auto values = std::make_unique_for_overwrite<T[]>(out.size());
    const std::span members(values.get(), ranks.size());
    const std::span others(values.get() + ranks.size(), out.size() - ranks.size());
    if (!members.empty()) of_members(ranks.begin, members);
    if (!others.empty()) of_others(first - ranks.begin, others);
    interleave(first, others.data(), members.data(), out);
  }
  /// Drops the members' values from those of the rows from `first` on, and returns how many are left.
  u64 filter(u64 first, std::span<u16> values) const;

  /// Selects among the members, or among the other rows, for ranks that ascend.
  class Cursor {
   public:
    /// It starts at the beginning of the word that holds `row`.
    PSIDX_INLINE Cursor(const RowSet& set, bool members, u64 row)
        : words_(set.words_.data()),
          flip_(members ? 0 : ~u64{0}),
          index_(row / 64),
          before_(set.rank(index_ * 64)) {
      if (!members) before_ = index_ * 64 - before_;
    }

    template <class Isa>
    PSIDX_INLINE u64 select(u64 rank) {
      while (before_ + count_ones(words_[index_] ^ flip_) <= rank)
        before_ += count_ones(words_[index_++] ^ flip_);
      return index_ * 64 + Isa::select_in_word(words_[index_] ^ flip_, rank - before_);
    }

   private:
    const u64* words_;
    u64 flip_;
    u64 index_;
    u64 before_;
  };

 private:
  static constexpr u64 words_per_count = 8;

  /// It reads no more of either than it uses.
  template <class T>
  void interleave(u64 first, const T* of_others, const T* of_members, std::span<T> out) const;

  u64 size_;
  Buffer<u64> words_;
  Buffer<u64> counts_;
};

}  // namespace psidx::detail
