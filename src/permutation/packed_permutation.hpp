#pragma once

#include "bits/bit_vector.hpp"

namespace psidx::detail {

/// A permutation with no order to exploit: its values in ⌈lg n⌉ bits each, and shortcuts for π⁻¹.
///
/// Munro, Raman, Raman and Rao (ICALP 2003). Every 32nd element of a long cycle points back to the one before
/// it that does so. π⁻¹ walks forward, takes one shortcut, and walks on: 33 steps at most.
/// Space: n (1.032 ⌈lg n⌉ + 1.05) bits.
class PackedPermutation {
 public:
  PackedPermutation() = default;
  explicit PackedPermutation(std::span<const u64> values);

  [[nodiscard]] u64 size() const { return values_.size(); }

  /// It knows no runs, and leaves those spans alone.
  void apply(std::span<u64> positions, std::span<u32> runs) const;
  void invert(std::span<u64> values, std::span<u32> runs) const;

  void fields(Archive& archive);

 private:
  static constexpr u64 shortcut_step = 32;

  [[nodiscard]] u64 at(u64 position) const { return std::min(values_[position], size() - 1); }

  PackedInts values_;
  BitVector has_shortcut_;
  PackedInts shortcuts_;
};

}  // namespace psidx::detail
