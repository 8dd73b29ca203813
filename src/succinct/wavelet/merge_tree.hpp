#pragma once

#include <vector>

#include "psidx/permutation/tree_shape.hpp"
#include "succinct/bits/labels.hpp"
#include "succinct/bits/skewed_bits.hpp"

namespace psidx::detail {

/// The paper's binary merge tree, for any number of ascending runs, empty ones too.
///
/// Barbay and Navarro (STACS 2009), "Wavelet Tree on Runs". A leaf is a run. An inner node has a bit for each
/// value below it, in order of value: 0 if it comes from the left child. Call the run that holds a value its
/// label: the tree is then a wavelet tree of the labels, π⁻¹ is rank, and π is select.
///
/// The nodes' bits lie end to end in preorder, in one vector; those of very skewed nodes in a second,
/// compressed one. A node is a packed record of about 2 lg n + lg ρ bits.
///
/// It is a `Layout`. Where runs are reported, an empty span declines them.
class MergeTree {
 public:
  /// A tree is at most 5 lg ρ deep, and there are fewer than 2^31 runs.
  static constexpr u32 max_depth = 155;

  /// A node, by the runs below it. An inner one also has its number in preorder.
  struct Subtree {
    u32 index = 0;
    u32 first_run = 0;
    u32 run_count = 0;

    [[nodiscard]] bool is_leaf() const { return run_count <= 1; }
  };

  enum class Coding : u8 { plain, rare_ones, rare_zeros };

  /// An inner node's record. With `rare_zeros` its bits are stored inverted.
  struct Node {
    u64 offset = 0;       ///< Of its first bit, in the vector that its coding names.
    u64 ones_before = 0;  ///< In that vector.
    u32 left_runs = 0;
    Coding coding = Coding::plain;
  };

  MergeTree() = default;
  /// The permutation whose value v lies in run `labels[v]`. Needs 4 bytes a value beside the labels.
  MergeTree(std::vector<u32> labels, u64 run_count, TreeShape shape = TreeShape::hu_tucker);

  static std::string_view name() { return "merge tree"; }
  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] u32 run_count() const { return run_count_; }
  [[nodiscard]] Range run(u32 index) const;

  void apply(std::span<u64> positions, std::span<u32> runs) const;
  void invert(std::span<u64> values, std::span<u32> runs) const;
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  void read_labels(u64 first, std::span<Label> out) const;

  /// A faster `apply`, for positions that all lie in one run.
  void apply_in_run(u32 run, std::span<u64> positions) const;
  /// The successor query. Replaces each value x, up to the size, by the first position in the run that holds
  /// x or more, or else by the run's end.
  void lower_bound(u32 run, std::span<u64> values) const;
  /// The descent of `branch`, reported value by value, range after range. Either output may be empty;
  /// otherwise it is as long as the ranges together, which is less than 2^32.
  void invert_blocks(std::span<const Range> ranges, std::span<u64> positions, std::span<u32> runs) const;

  void fields(Archive& archive);

  // Steps, for kernels that walk the tree themselves. An offset counts the values below a node.

  struct Turn {
    Node node;
    bool right = false;
  };
  /// The nodes from the root to a run.
  [[nodiscard]] std::vector<Turn> path_to(u32 run) const;
  /// Replaces each position in the subtree that `path` leads to by its value.
  void climb(std::span<const Turn> path, std::span<u64> positions) const;

  [[nodiscard]] Subtree root() const { return {0, 0, run_count_}; }

  [[nodiscard]] PSIDX_INLINE Node node(Subtree tree) const {
    const u64 first = tree.index * record_width();
    const u64 coded_offset = record_field(first, offset_width_);
    const auto left_runs = static_cast<u32>(record_field(first + offset_width_ + ones_width_, runs_width_));
    return {coded_offset >> 2, record_field(first + offset_width_, ones_width_),
            std::min(left_runs, tree.run_count - 2) + 1, static_cast<Coding>(coded_offset & 3)};
  }
  PSIDX_INLINE void prefetch_node(Subtree tree) const {
    prefetch(&records_.clamped(tree.index * record_width() / 64));
  }

  [[nodiscard]] PSIDX_INLINE static Subtree child(Subtree tree, const Node& node, bool right) {
    return {tree.index + static_cast<u32>(choose(right, node.left_runs, 1)),
            tree.first_run + static_cast<u32>(choose(right, node.left_runs, 0)),
            static_cast<u32>(choose(right, tree.run_count - node.left_runs, node.left_runs))};
  }

  PSIDX_INLINE void prefetch_rank(const Node& node, u64 offset) const {
    bits_.prefetch_rank(node.offset + offset);
  }

  /// How many of the node's first `offset` values come from the given child.
  [[nodiscard]] PSIDX_INLINE u64 rank(const Node& node, bool right, u64 offset) const {
    const u64 ones = node.coding == Coding::plain ? bits_.rank(node.offset + offset) - node.ones_before
                                                  : skewed_ones(node, offset);
    return choose(right, ones, offset - ones);
  }

  /// The child that a value comes from, and its offset there.
  [[nodiscard]] PSIDX_INLINE RankedBit down(const Node& node, u64 offset) const {
    const bool right = node.coding == Coding::plain
                           ? bits_[node.offset + offset]
                           : skewed_ones(node, offset + 1) != skewed_ones(node, offset);
    return {right, rank(node, right, offset)};
  }

  /// The way back, in two steps: this one starts the load, and `up` takes what it returns.
  [[nodiscard]] PSIDX_INLINE u64 prefetch_up(const Node& node, RankedBit from) const {
    return bits_.guess_line(from.bit, count_before(node, from.bit) + from.rank);
  }
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 up(const Node& node, RankedBit from, u64 guess) const {
    if (node.coding != Coding::plain) return skewed_up(node, from);
    return bits_.select<Isa>(from.bit, count_before(node, from.bit) + from.rank, guess) - node.offset;
  }

  [[nodiscard]] const BitVector& plain_bits() const { return bits_; }

 private:
  class Encoder;
  struct Block;

  [[nodiscard]] PSIDX_INLINE u64 record_width() const {
    return u64{offset_width_} + ones_width_ + runs_width_;
  }
  [[nodiscard]] PSIDX_INLINE u64 record_field(u64 bit, u32 width) const {
    return load<u64>(reinterpret_cast<const u8*>(records_.data()) + bit / 8) >> bit % 8 & low_mask(width);
  }
  [[nodiscard]] PSIDX_INLINE static u64 count_before(const Node& node, bool bit) {
    return choose(bit, node.ones_before, node.offset - node.ones_before);
  }
  [[nodiscard]] u64 clamp(u64 position) const { return std::min(position, std::max<u64>(size_, 1) - 1); }

  [[nodiscard]] u64 skewed_ones(const Node& node, u64 offset) const;
  [[nodiscard]] u64 skewed_up(const Node& node, RankedBit from) const;

  template <class Isa>
  void apply_lanes(std::span<u64> positions, std::span<u32> runs) const;
  template <class Isa>
  void invert_lanes(std::span<u64> values, std::span<u32> runs) const;
  template <class Split>
  std::vector<Block> descend(std::span<const Range> ranges, Split split) const;

  u64 size_ = 0;
  u32 run_count_ = 0;
  u32 offset_width_ = 0;
  u32 ones_width_ = 0;
  u32 runs_width_ = 0;
  Array<u64> records_;
  SparseSet starts_;
  BitVector bits_;
  SkewedBits skewed_;
};

}  // namespace psidx::detail
