#pragma once

#include "build/parts/text_spool.hpp"

namespace psidx::detail {

/// Compares the suffixes of a block with its tail, the suffix that starts where the block ends. That is all
/// that a sort of the block needs to know of the text beyond it (the bit vector "gt" of Ferragina, Gagie and
/// Manzini 2012).
///
/// A word's comparison settles most suffixes. The others go through the Z algorithm, so that the time is
/// linear in the block and its longest match, however periodic the text. The tail's matches with itself are
/// found only as far as they are needed, in at most four bytes for each position of the block.
class TailOrder {
 public:
  /// The block is shorter than 2^31, and its last symbol is no terminator.
  TailOrder(const TextSpool& text, Range block);

  /// Tells whether each suffix from `position` on sorts after the tail. `ahead` holds at least the first
  /// byte of each. Their string ends at `string_end`. Positions must ascend.
  void compare(u64 position, std::span<const u8> ahead, u64 string_end, std::span<bool> is_above);

 private:
  struct Match {
    u64 length;
    bool is_above;
  };

  /// One pass of the Z algorithm.
  struct Scan {
    explicit Scan(const TextSpool& spool) : text(spool), tail(spool) {}

    TextWindow text;
    TextWindow tail;
    /// The stretch that matches a prefix of the tail, and reaches furthest.
    Range box;
  };

  Match match_in_block(u64 position, u64 string_end);
  Match match(Scan& scan, u64 position, u64 string_end) const;
  [[nodiscard]] Match self_match(u64 shift) const;

  /// Without its terminator.
  Range tail_;
  u64 block_size_;
  u64 first_word_ = 0;
  u64 first_word_size_;
  Scan block_scan_;
  Scan self_scan_;
  /// For each shift from 1, twice the length, up to the block's size, plus `is_above`.
  Buffer<u32> self_matches_;
  /// Self-matches as long as the block share a period, by Fine and Wilf, so they all end at this offset.
  u64 long_match_end_ = 0;
};

}  // namespace psidx::detail
