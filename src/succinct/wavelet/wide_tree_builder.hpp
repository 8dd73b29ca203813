#pragma once

#include "succinct/layout/label_chunks.hpp"
#include "succinct/wavelet/wide_tree.hpp"

namespace psidx::detail {

class WideTree::Builder {
 public:
  /// The shape follows from the lengths alone, so the sample goes unused.
  Builder(std::span<const u64> run_lengths, const LabelSample& sample);

  [[nodiscard]] double bits_per_value() const;

  /// A `ChunkEncoder`.
  std::function<void()> encode(u64 first, std::span<const Label> labels);
  WideTree finish() &&;

 private:
  /// Chooses the targets, and returns how many values take each edge.
  std::vector<u64> shape_tree();
  /// Lays the nodes end to end, and returns their total length.
  u64 place_nodes(std::span<const u64> edge_weights);

  WideTree layout_;
  /// Where each node's next code goes.
  std::vector<u64> next_codes_;
  u64 code_count_;
  QuadVector::Builder codes_;
};

}  // namespace psidx::detail
