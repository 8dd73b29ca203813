#pragma once

#include "index/csa/tuning.hpp"
#include "succinct/bits/marks.hpp"
#include "succinct/bits/sparse_set.hpp"
#include "succinct/permutation/packed_permutation.hpp"

namespace psidx::detail {

/// A suffix's place in sorted order.
using Row = u64;

/// The marks of samples that go with a `Phi`, which are too few for `Marks`.
struct SparseMarks {
  void fields(Archive& archive);

  SparseSet rows;
  /// The positions that φ does not lead to are sampled at the multiples of this too.
  u64 extra_spacing = 1;
  /// Those positions, divided by it. Their numbers follow those of the regular samples.
  SparseSet extras;
};

/// The suffix array and its inverse at every text position that is a multiple of s. Sampling by position
/// bounds a walk to s steps.
///
/// Divided by s, the marked rows' positions are a permutation, so its shortcuts give the inverse for a
/// fraction of a second array.
///
/// Beside a `Phi`, s is in the thousands, and yet a look-up takes about 2 √s steps. The √s rows next to a row
/// are the same place in other copies, φ leads from each to the one above, and one of them is likely to lie
/// within √s positions of a sample.
///
/// Space: (1.07 lg(n / s) + 9) / s + 1 / 16 bits a symbol, or with sparse marks about (lg n + 6) / s.
class Samples {
 public:
  static constexpr u64 max_spacing = 1 << 16;

  struct Sample {
    u64 number;
    u64 position;
  };

  Samples() = default;
  /// `numbers` holds each marked row's position, divided by the spacing.
  Samples(u64 spacing, Marks rows, PackedInts numbers, Profile profile = Profile::balanced)
      : spacing_(spacing), rows_(std::move(rows)), numbers_(std::move(numbers), shortcut_length(profile)) {}
  Samples(u64 spacing, SparseMarks marks, PackedInts numbers, Profile profile)
      : spacing_(spacing),
        sparse_(std::move(marks)),
        numbers_(std::move(numbers), shortcut_length(profile)) {}

  [[nodiscard]] u64 spacing() const { return spacing_; }
  /// How many steps of φ are worth trying, to shorten a walk: √s.
  [[nodiscard]] u64 reach() const;
  /// For estimates of cost: the spacing at which a plain walk would take as long as a usual look-up.
  [[nodiscard]] u64 effective_spacing() const { return sparse_ ? std::min(spacing_, 4 * reach()) : spacing_; }

  [[nodiscard]] u64 row_count() const { return sparse_ ? sparse_->rows.universe() : rows_.universe(); }
  /// Null, unless the samples go with a `Phi`.
  [[nodiscard]] const SparseMarks* sparse() const { return sparse_ ? &*sparse_ : nullptr; }
  /// Only for samples that are not sparse.
  [[nodiscard]] const Marks& rows() const {
    assert(!sparse_);
    return rows_;
  }
  [[nodiscard]] const PackedInts& numbers() const { return numbers_.values(); }
  /// The samples at multiples of the spacing have the numbers below this.
  [[nodiscard]] u64 regular_count() const { return numbers_.size() - (sparse_ ? sparse_->extras.size() : 0); }

  /// The position of the marked row that has `rank` marks before it.
  [[nodiscard]] u64 position(u64 rank) const {
    const u64 number = numbers()[rank];
    if (!sparse_ || number < regular_count()) return number * spacing_;
    return sparse_->extras[number - regular_count()] * sparse_->extra_spacing;
  }
  void prefetch_position(u64 rank) const { numbers().prefetch(rank); }

  /// The first sample at or past `position`. If there is none, its position lies past the text.
  [[nodiscard]] Sample next(u64 position) const {
    const u64 number = ceil_div(position, spacing_);
    const Sample regular{number, number * spacing_};
    return sparse_ ? extra_or(regular, position) : regular;
  }
  /// Replaces each sample's number by its row.
  void find_rows(std::span<u64> numbers) const;

  void fields(Archive& archive);

 private:
  [[nodiscard]] Sample extra_or(Sample regular, u64 position) const;

  u64 spacing_ = 1;
  Marks rows_;
  std::optional<SparseMarks> sparse_;
  PackedPermutation numbers_;
};

}  // namespace psidx::detail
