#pragma once

#include <limits>
#include <memory>

#include "succinct/runs/runs.hpp"
#include "succinct/wavelet/four_runs_builder.hpp"
#include "succinct/wavelet/wide_tree_builder.hpp"

namespace psidx::detail {

/// Tries layouts on a sample of the labels, and encodes them all in the one that takes least room.
///
/// A layout `L` is tried through its `L::Builder`, which is made from the runs' lengths and a `LabelSample`,
/// and has `bits_per_value()`, the `ChunkEncoder` `encode`, and `finish()`.
template <class Encoder>
class LayoutChooser {
 public:
  explicit LayoutChooser(const LabelSource& labels) : labels_(&labels), sample_(labels) {}

  /// The size of `L` counts `penalty` times, so a slower layout must be that much smaller to be chosen.
  template <class L>
  void consider(double penalty = 1) {
    const auto builder = std::make_shared<typename L::Builder>(labels_->counts, sample_);
    if (penalty * builder->bits_per_value() >= best_score_) return;
    bits_per_value_ = builder->bits_per_value();
    best_score_ = penalty * bits_per_value_;
    encode_ = [builder](u64 first, std::span<Label> chunk) { return builder->encode(first, chunk); };
    finish_ = [builder] {
      if constexpr (std::constructible_from<Encoder, L>) {
        return Encoder(std::move(*builder).finish());
      } else {
        return Encoder(Runs(std::move(*builder).finish()));
      }
    };
  }

  /// Considers the runs encoder's layouts, of which `Four` is tried if four runs have nearly all the values.
  template <class Four>
  void consider_runs_encoder() {
    consider<WideTree>();
    // One line a step is worth a little space.
    if (Four::Builder::suits(labels_->counts)) consider<Four>(0.97);
  }

  /// These three are about the best layout so far.
  [[nodiscard]] double bits_per_value() const { return bits_per_value_; }
  /// Returns the number of strict runs.
  u64 encode() {
    sample_.labels = std::vector<Label>();
    return encode_chunks(*labels_, encode_);
  }
  [[nodiscard]] Encoder finish() { return finish_(); }

 private:
  const LabelSource* labels_;
  LabelSample sample_;
  double best_score_ = std::numeric_limits<double>::infinity();
  double bits_per_value_ = 0;
  ChunkEncoder encode_;
  std::function<Encoder()> finish_;
};

}  // namespace psidx::detail
