#pragma once

#include "succinct/run_length/run_blocks_builder.hpp"
#include "succinct/wavelet/four_runs.hpp"

namespace psidx::detail {

template <class Codes>
class FourRunsBuilder {
 public:
  /// Escapes are slow. One more long run is let pass, for the gaps of a genome, but no prose.
  static bool suits(std::span<const u64> run_lengths);

  /// There are at least four runs, which may be empty.
  FourRunsBuilder(std::span<const u64> run_lengths, const LabelSample& sample);

  [[nodiscard]] double bits_per_value() const { return Codes::bits_per_code + escapes_.bits_per_value(); }

  /// A `ChunkEncoder`.
  std::function<void()> encode(u64 first, std::span<Label> labels);
  FourRunsIn<Codes> finish() &&;

 private:
  static FourRunsIn<Codes> choose_main_runs(std::span<const u64> run_lengths);
  [[nodiscard]] RunBlocks::Builder start_escapes(std::span<const u64> run_lengths, LabelSample sample) const;
  void fuse_main_runs(std::span<Label> labels) const;

  FourRunsIn<Codes> layout_;
  typename Codes::Builder codes_;
  RunBlocks::Builder escapes_;
};

}  // namespace psidx::detail
