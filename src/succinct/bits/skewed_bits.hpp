#pragma once

#include "succinct/bits/bit_vector.hpp"
#include "succinct/bits/sparse_set.hpp"

namespace psidx::detail {

/// A compressed bit vector for bits that are nearly all zero, with rank and both selects.
///
/// It lists the ones twice: by position, and by the number of zeros before each, which turns the select of a
/// zero into a rank. Space: about 2m (2.5 + lg(n / m)) bits for m ones among n bits.
class SkewedBits {
 public:
  SkewedBits() = default;
  /// `ones` must ascend.
  SkewedBits(u64 size, std::span<const u64> ones) : positions_(size, ones) {
    SparseSet::Builder zeros_before(size - ones.size() + 1, ones.size());
    for (u64 rank = 0; rank < ones.size(); ++rank) zeros_before.push_back(ones[rank] - rank);
    zeros_before_ = std::move(zeros_before).finish();
  }

  [[nodiscard]] u64 size() const { return positions_.universe(); }
  /// The ones before `position`.
  [[nodiscard]] u64 rank(u64 position) const { return positions_.rank(position); }
  /// The position of the `bit` that has `rank` like it before it.
  [[nodiscard]] u64 select(bool bit, u64 rank) const {
    return bit ? positions_[rank] : rank + zeros_before_.rank(rank + 1);
  }

  void fields(Archive& archive) {
    archive.field("positions", positions_);
    archive.field("zeros_before", zeros_before_);
  }

 private:
  SparseSet positions_;
  SparseSet zeros_before_;
};

}  // namespace psidx::detail
