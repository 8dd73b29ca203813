#pragma once

#include "succinct/layout/label_chunks.hpp"
#include "succinct/run_length/run_blocks.hpp"

namespace psidx::detail {

class RunBlocks::Builder {
 public:
  /// Sizes the blocks to the runs of `sample`.
  Builder(std::span<const u64> run_lengths, const LabelSample& sample);

  /// As measured on the sample.
  [[nodiscard]] double bits_per_value() const { return bits_per_value_; }

  /// A `ChunkEncoder`.
  std::function<void()> encode(u64 first, std::span<const Label> labels);
  RunBlocks finish() &&;

 private:
  /// Consecutive blocks, with offsets from their own start.
  struct Piece {
    std::vector<u64> directory;
    std::vector<u8> blocks;
    /// For each group and run, the values that the run has in the group.
    std::vector<u64> group_counts;
    u64 strict_runs = 0;
    u64 unit_bytes = 0;
  };

  [[nodiscard]] Piece encode_blocks(std::span<const Label> labels, u64 block_count) const;
  void encode_block(std::span<const Label> labels, Piece& piece) const;
  void append(const Piece& piece);

  RunStarts runs_;
  Geometry geometry_;
  bool is_usually_wide_ = false;
  double bits_per_value_ = 0;
  BlockGroups::Builder groups_;
  Buffer<u64> directory_;
  Buffer<u8> blocks_;
};

}  // namespace psidx::detail
