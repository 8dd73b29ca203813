#include <numeric>

#include "psidx/error.hpp"
#include "succinct/wavelet/merge_tree.hpp"

namespace psidx::detail {

/// Builds the tree from the root down, as a stable sort of the labels would: each node splits its labels.
class MergeTree::Encoder {
 public:
  Encoder(std::vector<u32> labels, u32 run_count, TreeShape shape)
      : labels_(std::move(labels)), spare_(labels_.size() + 1), starts_(u64{run_count} + 1) {
    for (const u32 label : labels_) ++starts_[label];
    left_runs_ = plan_merges(std::span(starts_).first(run_count), shape);
    std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), u64{0});
    nodes_.reserve(left_runs_.size());
    encode({0, 0, run_count});
  }

  void finish(MergeTree& tree) && {
    tree.size_ = labels_.size();
    tree.starts_ = SparseSet(tree.size_ + 1, starts_);
    tree.bits_ = std::move(bits_).finish();
    tree.skewed_ = SkewedBits(skewed_size_, rare_positions_);
    for (const Node& node : nodes_) {
      tree.offset_width_ = std::max(tree.offset_width_, bits_for(node.offset) + 2);
      tree.ones_width_ = std::max(tree.ones_width_, bits_for(node.ones_before));
      tree.runs_width_ = std::max(tree.runs_width_, bits_for(node.left_runs - 1));
    }
    Buffer<u64> records(ceil_div(nodes_.size() * tree.record_width(), 64));
    u64 bit = 0;
    const auto append = [&](u64 value, u32 width) {
      if (value != 0) records[bit / 64] |= value << bit % 64;
      if (bit % 64 + width > 64) records[bit / 64 + 1] |= value >> (64 - bit % 64);
      bit += width;
    };
    for (const Node& node : nodes_) {
      append(node.offset << 2 | static_cast<u64>(node.coding), tree.offset_width_);
      append(node.ones_before, tree.ones_width_);
      append(node.left_runs - 1, tree.runs_width_);
    }
    tree.records_ = Array<u64>(std::move(records));
  }

 private:
  /// Compressed bits are several times slower, so they are kept for large nodes that they halve.
  static Coding choose_coding(u64 zeros, u64 ones) {
    if (zeros + ones < 1024 || std::min(zeros, ones) * 32 > zeros + ones) return Coding::plain;
    return ones < zeros ? Coding::rare_ones : Coding::rare_zeros;
  }

  void encode(Subtree tree) {
    if (tree.is_leaf()) return;
    const u32 split = tree.first_run + left_runs_[tree.index];
    const u64 zeros = starts_[split] - starts_[tree.first_run];
    const u64 ones = starts_[tree.first_run + tree.run_count] - starts_[split];
    const auto labels = std::span(labels_).subspan(starts_[tree.first_run], zeros + ones);

    Node node{bits_.size(), plain_ones_, left_runs_[tree.index], choose_coding(zeros, ones)};
    if (node.coding == Coding::plain) {
      plain_ones_ += ones;
      partition(labels, split, [&](u64 bits, u64 count) { bits_.append(bits, count); });
    } else {
      node.offset = skewed_size_;
      node.ones_before = rare_positions_.size();
      partition(labels, split, [&](u64 bits, u64 count) {
        if (node.coding == Coding::rare_zeros) bits ^= ~u64{0} >> (64 - count);
        for (; bits != 0; bits &= bits - 1)
          rare_positions_.push_back(skewed_size_ + static_cast<u64>(std::countr_zero(bits)));
        skewed_size_ += count;
      });
    }
    nodes_.push_back(node);
    encode(child(tree, node, false));
    encode(child(tree, node, true));
  }

  /// Moves the labels below `split` to the front, in order, and emits each label's side, 64 at a time.
  template <class Emit>
  void partition(std::span<u32> labels, u32 split, Emit emit) {
    u32* left = labels.data();
    u32* right = spare_.data();
    for (u64 first = 0; first < labels.size(); first += 64) {
      const u64 count = std::min<u64>(labels.size() - first, 64);
      u64 bits = 0;
      for (u64 i = 0; i < count; ++i) {
        const u32 label = labels[first + i];
        const u64 side = u64{label >= split};
        *left = *right = label;
        left += 1 - side;
        right += side;
        bits |= side << i;
      }
      emit(bits, count);
    }
    std::copy(spare_.data(), right, left);
  }

  std::vector<u32> labels_;
  Buffer<u32> spare_;
  std::vector<u64> starts_;
  std::vector<u32> left_runs_;
  std::vector<Node> nodes_;
  BitVector::Builder bits_;
  u64 plain_ones_ = 0;
  std::vector<u64> rare_positions_;
  u64 skewed_size_ = 0;
};

MergeTree::MergeTree(std::vector<u32> labels, u64 run_count, TreeShape shape) {
  if (run_count >= u64{1} << 31) throw ArgumentError("there must be fewer than 2^31 runs");
  run_count_ = static_cast<u32>(run_count);
  Encoder(std::move(labels), run_count_, shape).finish(*this);
}

void MergeTree::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("runs", run_count_);
  archive.field("offset_width", offset_width_);
  archive.field("ones_width", ones_width_);
  archive.field("runs_width", runs_width_);
  archive.field("nodes", records_);
  archive.field("starts", starts_);
  archive.field("bits", bits_);
  archive.field("skewed", skewed_);
  archive.require(size_ <= max_size && run_count_ < u32{1} << 31 &&
                      (run_count_ == 0 ? size_ == 0 : starts_.size() == u64{run_count_} + 1),
                  "has the wrong number of runs");
  archive.require(std::max({offset_width_, ones_width_, runs_width_}) <= PackedInts::max_width &&
                      records_.size() * 64 >= (std::max(run_count_, 1U) - 1) * record_width(),
                  "has too few nodes for its runs");
}

}  // namespace psidx::detail
