#pragma once

#include "index/csa/csa.hpp"

namespace psidx::detail {

/// Locates a bounded number of rows in a Csa that has a `Phi`.
///
/// The last row of a range walks left until a marked row lies a little below it, from which φ leads up to it.
/// Then φ gives the rest of the range, a row a step. Where φ is unknown, the rest is a range of its own. So
/// no search needs to carry a position along, and no walk is longer than the spacing of the samples.
class PhiLocator {
 public:
  static constexpr u64 capacity = 1 << 14;

  explicit PhiLocator(const Csa& csa) : csa_(&csa) {}

  [[nodiscard]] u64 size() const { return size_; }
  void add(RowRange rows);
  /// Writes the positions of the rows that were added, in that order, and forgets them.
  void run(std::span<u64> positions);

 private:
  /// Consecutive rows, whose positions go to consecutive slots of the output.
  struct Stretch {
    Row first_row;
    u32 first_slot;
    u32 size;
  };
  /// The rows that are left above one whose position is known, and how many of their stretch are done.
  struct Climb {
    Stretch rest;
    u64 position;
    u64 done;
  };

  void locate_last_rows(std::span<u64> positions);
  void settle_near_marks(u64 steps, std::span<u64> positions);
  void settle_by_stepping(u64 steps, std::span<u64> positions);
  void climb(std::span<u64> positions);
  void reopen(const Climb& broken);

  const Csa* csa_;
  u64 size_ = 0;
  std::vector<Stretch> open_;

  // Scratch, kept for its capacity.
  std::vector<Climb> climbs_;
  std::vector<Row> rows_;
  std::vector<u32> slots_;
  std::vector<Symbol> passed_;
};

}  // namespace psidx::detail
