#pragma once

/// The instruction `pdep` on single bytes, as a table, for processors that lack it or run it slowly.

#include "base/word.hpp"

namespace psidx::detail {

struct ByteDeposits {
  /// A byte of places with k ones has 2^k results, one for each value of the bits that it takes.
  struct Row {
    u16 start;
    u8 mask;
    u8 ones;
  };

  std::array<Row, 256> rows;
  /// Each of a result's bits is no place, a place with a zero or a place with a one: 3^8 results in all.
  std::array<u8, 6561> bytes;
};

extern const ByteDeposits byte_deposits;

}  // namespace psidx::detail
