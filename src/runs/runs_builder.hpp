#pragma once

#include "runs/four_runs_builder.hpp"
#include "runs/runs.hpp"
#include "runs/wide_tree_builder.hpp"

namespace psidx::detail {

/// Encodes a permutation of few runs from its labels, in whichever wide layout suits it.
class Runs::Builder {
 public:
  Builder(std::span<const u64> run_lengths, const LabelSample& sample)
      : layout_(std::in_place_type<WideTree::Builder>, run_lengths, sample) {
    // One line a step is worth a little space.
    constexpr double allowance = 1.03;
    if (!FourRuns::Builder::suits(run_lengths)) return;
    FourRuns::Builder four(run_lengths, sample);
    if (four.bits_per_value() <= allowance * bits_per_value()) layout_ = std::move(four);
  }

  [[nodiscard]] double bits_per_value() const {
    return std::visit([](const auto& builder) { return builder.bits_per_value(); }, layout_);
  }

  /// A `ChunkEncoder`.
  std::function<void()> encode(u64 first, std::span<Label> labels) {
    return std::visit([&](auto& builder) { return builder.encode(first, labels); }, layout_);
  }

  Runs finish() && {
    return std::visit([](auto& builder) { return Runs(std::move(builder).finish()); }, layout_);
  }

 private:
  std::variant<WideTree::Builder, FourRuns::Builder> layout_;
};

}  // namespace psidx::detail
