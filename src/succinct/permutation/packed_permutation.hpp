#pragma once

#include "succinct/bits/bit_vector.hpp"

namespace psidx::detail {

/// A permutation with no order to exploit: its values in ⌈lg n⌉ bits each, and shortcuts for π⁻¹.
///
/// Munro, Raman, Raman and Rao (ICALP 2003). Along each long cycle, at most t elements apart, an element
/// points back to the one before it that does so. π⁻¹ walks forward, takes one shortcut, and walks on: t + 1
/// steps at most. Space: n ((1 + 1.04 / t) ⌈lg n⌉ + 1.05) bits.
class PackedPermutation {
 public:
  static constexpr u64 longest_shortcut = 32;

  PackedPermutation() = default;
  /// `shortcut_length` is t.
  explicit PackedPermutation(PackedInts values, u64 shortcut_length = longest_shortcut);

  [[nodiscard]] u64 size() const { return values_.size(); }
  [[nodiscard]] const PackedInts& values() const { return values_; }

  /// It knows no runs, and leaves those spans alone.
  void apply(std::span<u64> positions, std::span<u32> runs = {}) const;
  void invert(std::span<u64> values, std::span<u32> runs = {}) const;

  void fields(Archive& archive);

 private:
  [[nodiscard]] u64 at(u64 position) const { return std::min(values_[position], size() - 1); }

  PackedInts values_;
  BitVector has_shortcut_;
  PackedInts shortcuts_;
};

}  // namespace psidx::detail
