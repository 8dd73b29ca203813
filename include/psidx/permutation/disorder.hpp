#pragma once

#include "psidx/permutation/permutation.hpp"

namespace psidx {

/// How far a permutation is from sorted, by each of the paper's measures.
struct Disorder {
  /// Into how many parts the positions fall, and the entropy of the parts' sizes, in bits an element.
  struct Measure {
    std::uint64_t count = 0;
    double entropy = 0;
  };

  std::uint64_t size = 0;
  Measure runs;
  Measure strict_runs;
  /// The runs of the strict runs' first values.
  Measure head_runs;
  /// The greedy partition, which has the fewest parts but need not have the least entropy.
  Measure upsequences;
  Measure monotone_runs;
  /// An approximation: finding the fewest is NP-hard.
  Measure monotone_sequences;
  Measure cycles;
};

/// Throws InputError if `values` is no permutation.
Disorder measure_disorder(std::span<const std::uint64_t> values);

struct EncoderSize {
  PermutationEncoder encoder = PermutationEncoder::runs;
  std::uint64_t bits = 0;
  /// The paper's bound, without its o() terms, and with 1 for each constant that an O() hides. For `packed`
  /// it is n ⌈lg n⌉.
  std::uint64_t bound = 0;
};

/// Builds each encoder in the given variant, and measures it.
std::vector<EncoderSize> measure_encoders(std::span<const std::uint64_t> values,
                                          TreeShape shape = TreeShape::hu_tucker, bool monotone = false);

}  // namespace psidx
