#pragma once

#include <vector>

#include "succinct/bits/quad_vector.hpp"
#include "succinct/layout/run_starts.hpp"

namespace psidx::detail {

/// The wide layout of the runs encoder, for at most 320 runs: a Huffman-shaped 4-ary wavelet tree of the
/// labels.
///
/// The paper merges two runs at a time, in Hu-Tucker's order. With few runs a table can say where each one
/// lies, so the tree need not keep their order: it takes Huffman's shape, and merges four at a time, which
/// halves the cache misses. All the nodes lie end to end in one `QuadVector`. A batch moves a level at a
/// time.
///
/// Space: 1.15 (H + 2) bits a value at most, and near 1.2 H in practice.
class WideTree : public FewRuns {
 public:
  class Builder;

  static std::string_view name() { return "wide tree"; }

  void apply(std::span<u64> positions, std::span<u32> runs) const;
  void invert(std::span<u64> values, std::span<u32> runs) const;
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  void read_labels(u64 first, std::span<Label> out) const;

  void fields(Archive& archive);

 private:
  /// Edge 4 v + c leads from node v, by code c, to a target: a later node, or `leaf` plus a run.
  /// The root is node 0. An edge that nothing takes leads to `leaf` plus the number of runs.
  static constexpr u16 leaf = 1 << 15;

  [[nodiscard]] u32 run_of(u32 target) const { return std::min<u32>(target - leaf, runs_.count() - 1); }
  [[nodiscard]] std::span<const u16> path_to(u32 run) const {
    return std::span(paths_).subspan(path_starts_[run], path_starts_[run + 1] - path_starts_[run]);
  }
  [[nodiscard]] QuadVector::Cursor at(u64 position) const {
    return codes_.at(std::min(position, codes_.size()));
  }
  void trace_paths();
  void read_node(u32 node, u64 first, std::span<Label> out) const;

  Array<u16> targets_;
  /// A code's rank plus its edge's shift, modulo 2^64, is the place in the target: in `codes_`, or a
  /// position.
  Array<u64> shifts_;
  QuadVector codes_;

  /// The edges from the root to each run.
  std::vector<u16> paths_;
  std::vector<u32> path_starts_;
};

}  // namespace psidx::detail
