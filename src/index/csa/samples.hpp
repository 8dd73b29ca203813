#pragma once

#include "index/csa/tuning.hpp"
#include "succinct/bits/marks.hpp"
#include "succinct/permutation/packed_permutation.hpp"

namespace psidx::detail {

/// A suffix's place in sorted order.
using Row = u64;

/// The suffix array and its inverse at every text position that is a multiple of s. Sampling by position
/// bounds a walk to s steps.
///
/// Divided by s, the marked rows' positions are a permutation, so its shortcuts give the inverse for a
/// fraction of a second array.
///
/// Space: (1.07 lg(n / s) + 9) / s + 1 / 16 bits a symbol.
class Samples {
 public:
  static constexpr u64 max_spacing = 1 << 16;

  Samples() = default;
  /// `numbers` holds each marked row's position, divided by the spacing.
  Samples(u64 spacing, Marks rows, PackedInts numbers, Profile profile = Profile::balanced)
      : spacing_(spacing), rows_(std::move(rows)), numbers_(std::move(numbers), shortcut_length(profile)) {}

  [[nodiscard]] u64 spacing() const { return spacing_; }

  [[nodiscard]] const Marks& rows() const { return rows_; }
  [[nodiscard]] const PackedInts& numbers() const { return numbers_.values(); }
  /// The position of the marked row that has `rank` marks before it.
  [[nodiscard]] u64 position(u64 rank) const { return numbers()[rank] * spacing_; }
  void prefetch_position(u64 rank) const { numbers().prefetch(rank); }
  /// Replaces each k by the row of position k s.
  void find_rows(std::span<u64> numbers) const {
    numbers_.invert(numbers);
    rows_.select(numbers);
  }

  void fields(Archive& archive);

 private:
  u64 spacing_ = 1;
  Marks rows_;
  PackedPermutation numbers_;
};

}  // namespace psidx::detail
