#pragma once

#include <vector>

#include "succinct/bits/sparse_set.hpp"

namespace psidx::detail {

/// Stretches of positions that are read backward: what turns descending runs into ascending ones.
class Reversals {
 public:
  Reversals() = default;
  /// Reverses, in place, those of the monotone stretches of these lengths that descend.
  Reversals(std::span<u64> values, std::span<const u64> lengths) {
    std::vector<u64> bounds;
    u64 first = 0;
    for (const u64 length : lengths) {
      if (length > 1 && values[first] > values[first + 1]) {
        std::ranges::reverse(values.subspan(first, length));
        bounds.insert(bounds.end(), {first, first + length});
      }
      first += length;
    }
    if (!bounds.empty()) bounds_ = SparseSet(values.size() + 1, bounds);
  }

  [[nodiscard]] bool empty() const { return bounds_.size() == 0; }
  [[nodiscard]] bool suits(u64 size) const { return empty() || bounds_.universe() == size + 1; }

  /// Moves each position to its mirror image in its stretch, if it lies in one. This is its own inverse.
  void mirror(std::span<u64> positions) const {
    if (empty()) return;
    with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      for (u64& position : positions) {
        const u64 passed = bounds_.rank<Isa>(position + 1);
        if (passed % 2 == 1)
          position = std::min(bounds_.select<Isa>(passed - 1) + bounds_.select<Isa>(passed) - 1 - position,
                              bounds_.universe() - 2);
      }
    });
  }

  void fields(Archive& archive) { archive.field("bounds", bounds_); }

 private:
  SparseSet bounds_;  ///< Each stretch's begin and end.
};

}  // namespace psidx::detail
