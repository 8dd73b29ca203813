#pragma once

#include "psidx/permutation/disorder.hpp"
#include "succinct/permutation/packed_permutation.hpp"
#include "succinct/permutation/shuffled.hpp"
#include "succinct/runs/strict_runs.hpp"

namespace psidx::detail {

/// A permutation under any of the encoders. Given a damaged file, its answers are meaningless but in range.
class Encoding {
 public:
  Encoding() = default;
  /// `values` must be a permutation, and `cuts` sorted and suited to the options.
  Encoding(std::span<const u64> values, const PermutationOptions& options, std::span<const u64> cuts = {});

  /// Builds every encoder.
  static std::vector<EncoderSize> measure_all(std::span<const u64> values, TreeShape shape, bool monotone);

  [[nodiscard]] u64 size() const;
  [[nodiscard]] PermutationEncoder encoder() const {
    return static_cast<PermutationEncoder>(layout_.index() + 1);
  }

  /// Arguments must be below the size.
  void apply(std::span<u64> positions) const;
  void invert(std::span<u64> values) const;
  void invert_range(u64 first, std::span<u64> positions) const;

  /// Whether the runs are stored as they stand. Only then may `visit_runs` be called.
  [[nodiscard]] bool has_runs() const { return layout_.index() <= 1 && reversals_.empty(); }
  template <class Body>
  auto visit_runs(Body body) const {
    const auto* runs = std::get_if<Runs>(&layout_);
    return runs != nullptr ? body(*runs) : body(std::get<StrictRuns>(layout_));
  }

  void fields(Archive& archive);

 private:
  class Plan;

  /// Applied to the positions first. The shuffled encoder has its own.
  Reversals reversals_;
  /// In the order of `PermutationEncoder`.
  std::variant<Runs, StrictRuns, Shuffled, PackedPermutation> layout_;
};

}  // namespace psidx::detail
