#pragma once

#include "succinct/permutation/partitions.hpp"
#include "succinct/permutation/reversals.hpp"
#include "succinct/runs/runs.hpp"

namespace psidx::detail {

/// A permutation stored as a few monotone subsequences, shuffled together.
///
/// Barbay and Navarro (STACS 2009), "Shuffled Sequences". Laid end to end, the subsequences are the runs of
/// two permutations: one of their positions, and one of their values. The first is the paper's sequence of
/// labels, since a merge tree is a wavelet tree. Space: 2n (1 + H) bits at most.
class Shuffled {
 public:
  Shuffled() = default;
  Shuffled(std::span<const u64> values, Shuffle shuffle, TreeShape shape);

  [[nodiscard]] u64 size() const { return values_.size(); }

  /// Both tell the subsequence of each element.
  void apply(std::span<u64> positions, std::span<u32> sequences) const;
  void invert(std::span<u64> values, std::span<u32> sequences) const;

  void fields(Archive& archive);

 private:
  Runs positions_;
  Reversals descending_;
  Runs values_;
};

}  // namespace psidx::detail
