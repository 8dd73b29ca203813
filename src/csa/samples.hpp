#pragma once

#include "bits/marks.hpp"
#include "bits/packed_ints.hpp"

namespace psidx::detail {

/// A suffix's place in sorted order.
using Row = u64;

/// The suffix array at every text position that is a multiple of s, and its inverse at every multiple of 4s.
/// Sampling by position bounds a walk to s steps.
///
/// Space: (lg(n / s) + 8 + lg(n) / 4) / s + 1 / 16 bits a symbol.
class Samples {
 public:
  static constexpr u64 max_spacing = 1 << 16;
  static constexpr u64 inverse_factor = 4;

  class Builder {
   public:
    Builder(u64 size, u64 spacing);
    /// Takes every multiple of the spacing below the size, in ascending order of rows.
    void add(Row row, u64 position);
    Samples finish() &&;

   private:
    u64 spacing_;
    Marks::Builder rows_;
    PackedInts::Builder positions_;
    PackedInts::Builder inverse_;
  };

  /// The spacing that keeps the samples in proportion to a Ψ of `size` rows, stored in `psi_bytes`.
  static u64 spacing_for(u64 size, u64 psi_bytes);

  [[nodiscard]] u64 spacing() const { return spacing_; }
  [[nodiscard]] u64 inverse_spacing() const { return spacing_ * inverse_factor; }

  [[nodiscard]] const Marks& rows() const { return rows_; }
  /// Each marked row's position, divided by the spacing.
  [[nodiscard]] const PackedInts& numbers() const { return positions_; }
  /// The position of the marked row that has `rank` marks before it.
  [[nodiscard]] u64 position(u64 rank) const { return positions_[rank] * spacing_; }
  void prefetch_position(u64 rank) const { positions_.prefetch(rank); }
  /// The row of a position that is a multiple of `inverse_spacing()`.
  [[nodiscard]] Row row_at(u64 position) const { return inverse_[position / inverse_spacing()]; }

  void fields(Archive& archive);

 private:
  u64 spacing_ = 1;
  Marks rows_;
  PackedInts positions_;
  PackedInts inverse_;
};

}  // namespace psidx::detail
