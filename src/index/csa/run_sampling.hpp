#pragma once

/// Sampling by strict runs: a `Phi` and its sparse samples, from a finished Ψ, whichever way that was built.
///
/// A head is a row that starts a strict run of Ψ, or a string. A strict run of φ reaches from one head's
/// position to the next. So a short walk left from each head tells which of those runs are short, and only
/// the heads beside the others need to be located. Both steps use the threads of the enclosing `ThreadLimit`.

#include "index/csa/csa.hpp"

namespace psidx::detail {

/// The heads that a `Phi` keeps. Memory, while they are found: three bytes for each head, and n / 128.
class ThinnedHeads {
 public:
  /// Leaves out the strict runs of φ that are shorter than `shortest_run`.
  ThinnedHeads(const StrictRuns& psi, u64 shortest_run);

  [[nodiscard]] u64 size() const { return heads_.size(); }
  /// At how many positions φ will be unknown.
  [[nodiscard]] u64 unknown_count() const { return unknown_count_; }

  /// Gives `csa`, which has that Ψ and any samples, a `Phi` and sparse samples at this spacing. That is
  /// quickest where the old spacing divides the new. Memory: 32 bytes a head, and then 24 a new sample.
  /// Where the old samples are far apart, it unpacks Ψ⁻¹, if that fits in `spare_memory`.
  void resample(Csa& csa, u64 spacing, Profile profile, u64 spare_memory) const;

 private:
  struct KeptHead {
    u64 row : 63;
    bool starts_long_run : 1;
  };

  [[nodiscard]] Buffer<Phi::Head> locate(const Csa& csa, bool is_unpacked) const;

  u64 shortest_run_;
  u64 unknown_count_ = 0;
  Buffer<KeptHead> heads_;
};

}  // namespace psidx::detail
