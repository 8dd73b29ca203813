#pragma once

#include "succinct/bits/sparse_set.hpp"

namespace psidx::detail {

/// The long strict runs of φ, the permutation that takes a row's position to that of the row above.
///
/// Gagie, Navarro and Prezza (JACM 2020). Two rows within one strict run of Ψ stay adjacent under Ψ⁻¹, so φ
/// ascends by ones between the positions of the rows that head those runs. As in `HeadSets`, a sparse set
/// marks where its strict runs start. How far each one moves is stored outright, so a step is one rank.
///
/// Most strict runs of φ are short, but in near copies those cover little of the text. They are left out, as
/// in Cobas, Gagie and Navarro (CPM 2021), and there φ is unknown.
///
/// Space: about lg n + lg(n / h) + 3 bits for each of h heads.
class Phi {
 public:
  static constexpr u64 unknown = ~u64{0};

  /// Where a strict run starts, and φ there. If that is `unknown`, so is φ as far as the next head.
  struct Head {
    u64 position;
    u64 above;
  };

  Phi() = default;
  /// The heads ascend.
  Phi(u64 size, std::span<const Head> heads);

  [[nodiscard]] u64 size() const { return starts_.universe(); }

  /// φ, or `unknown`.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 above(u64 position) const {
    const u64 shift = shifts_[starts_.rank<Isa>(position + 1)];
    const u64 sum = position + shift;
    return shift == 0 ? unknown : std::min(sum - choose(sum >= size(), size(), 0), size() - 1);
  }
  void prefetch(u64 position) const { starts_.prefetch_rank(position); }

  void fields(Archive& archive);

 private:
  SparseSet starts_;
  /// A zero, and then for each head φ(p) − p modulo the size, or zero where that is unknown.
  PackedInts shifts_;
};

}  // namespace psidx::detail
