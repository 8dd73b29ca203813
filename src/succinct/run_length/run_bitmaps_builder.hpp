#pragma once

#include "succinct/layout/label_chunks.hpp"
#include "succinct/run_length/run_bitmaps.hpp"

namespace psidx::detail {

template <class Half>
class RunBitmapsBuilder {
 public:
  /// Whether the labels fit in bytes, and the blocks within a header's offset however badly they compress.
  static bool suits(std::span<const u64> run_lengths);

  RunBitmapsBuilder(std::span<const u64> run_lengths, const LabelSample& sample);

  /// As measured on the sample.
  [[nodiscard]] double bits_per_value() const { return bits_per_value_; }

  /// A `ChunkEncoder`.
  std::function<void()> encode(u64 first, std::span<const Label> labels);
  RunBitmapsIn<Half> finish() &&;

 private:
  /// Consecutive blocks, with offsets from their own start.
  struct Piece {
    std::vector<u64> directory;
    std::vector<u8> blocks;
    /// For each group and run, the values that the run has in the group.
    std::vector<u64> group_counts;
  };

  [[nodiscard]] Piece encode_blocks(std::span<const Label> labels, u64 block_count) const;

  RunStarts runs_;
  double bits_per_value_ = 0;
  BlockGroups::Builder groups_;
  Buffer<u64> directory_;
  Buffer<u8> blocks_;
};

}  // namespace psidx::detail
