#pragma once

/// Splits ranges of rows by the characters beside their hits, without visiting each row.
///
/// On the left, Ψ⁻¹ branches on a whole range. On the right, the rows are already sorted by what follows: Ψ
/// reads on from one row, a backward search for what it read gives all the rows that agree, and the same is
/// done to the rows above and below those.

#include <string>
#include <vector>

#include "index/csa/csa.hpp"

namespace psidx::detail {

/// Hits that have the same bytes on one side, as far as those have been read.
struct Neighbours {
  /// They start with the hits, or with the farthest byte that has been read on the left.
  RowRange rows;
  u64 hit_size = 0;
  /// How many characters are to be read in all.
  u64 wanted = 0;

  /// The nearest first. It may take three more than `size` to tell where a character ends.
  std::string bytes = {};
  /// How many characters are known, and how many of `bytes` they take.
  u64 characters = 0;
  u64 size = 0;
  /// The record ends after `bytes`.
  bool has_ended = false;
};

/// Both replace each group by those that it splits into, of which each has the characters wanted or has
/// ended.
void read_on_left(const Csa& csa, std::vector<Neighbours>& groups);
void read_on_right(const Csa& csa, std::vector<Neighbours>& groups);

}  // namespace psidx::detail
