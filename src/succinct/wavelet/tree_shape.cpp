/// Optimal alphabetic trees, after Hu and Tucker (1971) as Knuth presents them (TAOCP 3, section 6.2.2).

#include "psidx/permutation/tree_shape.hpp"

#include <cmath>
#include <numeric>
#include <queue>
#include <tuple>

#include "base/word.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

constexpr u32 no_node = ~u32{0};

/// The first phase. It combines the lightest two nodes that have no uncombined leaf between them, until one
/// is left. The leaves' depths in that tree are those of an optimal alphabetic tree.
///
/// The uncombined leaves divide the row into gaps, each with a heap of the combined nodes inside it. Gap g
/// starts to the left of leaf g, and grows to the right by taking in its neighbours.
class Combination {
 public:
  explicit Combination(std::span<const u64> weights) : leaf_count_(static_cast<u32>(weights.size())) {
    nodes_.reserve(2 * weights.size());
    for (u32 leaf = 0; leaf < leaf_count_; ++leaf) nodes_.push_back({weights[leaf], leaf});
    for (u32 gap = 0; gap <= leaf_count_; ++gap) gaps_.push_back({gap - 1, gap + 1});
    for (u32 gap = 1; gap < leaf_count_; ++gap) offer(gap);
    while (nodes_.size() < 2 * weights.size() - 1) {
      const CandidatePair best = candidates_.top();
      candidates_.pop();
      if (gaps_[best.gap].version == best.version) combine(best.gap);
    }
  }

  [[nodiscard]] std::vector<u32> leaf_depths() const {
    std::vector<u32> depths(nodes_.size());
    for (u64 node = nodes_.size() - 1; node-- > 0;) depths[node] = depths[nodes_[node].parent] + 1;
    depths.resize(leaf_count_);
    return depths;
  }

 private:
  struct Node {
    u64 weight = 0;
    u32 place = 0;  ///< Of its leftmost leaf. Ties must break by place, or the depths may fit no tree.
    u32 parent = no_node;
    std::array<u32, 2> below{no_node, no_node};  ///< In its gap's skew heap.
  };
  struct Gap {
    u32 previous = 0;
    u32 next = 0;
    u32 heap = no_node;
    u32 version = 0;
  };
  /// The weight of a gap's lightest pair.
  struct CandidatePair {
    u64 weight = 0;
    u32 gap = 0;
    u32 version = 0;
    bool operator>(const CandidatePair& other) const {
      return std::tie(weight, gap) > std::tie(other.weight, other.gap);
    }
  };

  [[nodiscard]] bool lighter(u32 a, u32 b) const {
    if (a == no_node || b == no_node) return a != no_node;
    return std::tie(nodes_[a].weight, nodes_[a].place) < std::tie(nodes_[b].weight, nodes_[b].place);
  }

  u32 meld(u32 a, u32 b) {
    u32 root = no_node;
    u32* hook = &root;
    while (a != no_node && b != no_node) {
      if (lighter(b, a)) std::swap(a, b);
      auto& below = nodes_[a].below;
      *hook = a;
      a = std::exchange(below[1], below[0]);
      hook = below.data();
    }
    *hook = std::min(a, b);
    return root;
  }

  [[nodiscard]] std::array<u32, 2> lightest_pair(u32 gap) const {
    std::array<u32, 2> pair{no_node, no_node};
    const auto consider = [&](u32 node) {
      if (lighter(node, pair[1])) pair[1] = node;
      if (lighter(pair[1], pair[0])) std::swap(pair[0], pair[1]);
    };
    if (gap > 0) consider(gap - 1);
    if (gaps_[gap].next <= leaf_count_) consider(gaps_[gap].next - 1);
    if (const u32 top = gaps_[gap].heap; top != no_node)
      for (const u32 node : {top, nodes_[top].below[0], nodes_[top].below[1]}) consider(node);
    return pair;
  }

  void offer(u32 gap) {
    const auto [first, second] = lightest_pair(gap);
    const u32 version = ++gaps_[gap].version;
    if (second != no_node) candidates_.push({nodes_[first].weight + nodes_[second].weight, gap, version});
  }

  /// Joins the gaps on either side of a leaf, and returns the joint one.
  u32 remove_leaf(u32 leaf) {
    Gap& right = gaps_[leaf + 1];
    Gap& left = gaps_[right.previous];
    left.heap = meld(left.heap, right.heap);
    left.next = right.next;
    if (right.next <= leaf_count_) gaps_[right.next].previous = right.previous;
    ++right.version;
    return right.previous;
  }

  void combine(u32 gap) {
    const auto pair = lightest_pair(gap);
    const auto joint = static_cast<u32>(nodes_.size());
    for (const u32 node : pair) {
      nodes_[node].parent = joint;
      if (node >= leaf_count_) gaps_[gap].heap = meld(nodes_[node].below[0], nodes_[node].below[1]);
    }
    for (const u32 node : pair)
      if (node < leaf_count_) gap = remove_leaf(node);
    nodes_.push_back({nodes_[pair[0]].weight + nodes_[pair[1]].weight,
                      std::min(nodes_[pair[0]].place, nodes_[pair[1]].place)});
    gaps_[gap].heap = meld(gaps_[gap].heap, joint);
    offer(gap);
  }

  u32 leaf_count_;
  std::vector<Node> nodes_;
  std::vector<Gap> gaps_;
  std::priority_queue<CandidatePair, std::vector<CandidatePair>, std::greater<>> candidates_;
};

/// An inner node is named by the first run of its right child.
struct AlphabeticTree {
  u32 root = 0;
  std::vector<std::array<u32, 2>> children;
};

/// The second phase: the one ordered tree whose leaves lie at these depths.
AlphabeticTree tree_with_depths(std::span<const u32> depths) {
  struct Finished {
    u32 depth;
    u32 first_run;
    u32 root;
  };
  AlphabeticTree tree{0, std::vector<std::array<u32, 2>>(depths.size())};
  std::vector<Finished> stack;
  for (u32 run = 0; run < depths.size(); ++run) {
    Finished right{depths[run], run, no_node};
    for (; !stack.empty() && stack.back().depth == right.depth; stack.pop_back()) {
      tree.children[right.first_run] = {stack.back().root, right.root};
      right = {right.depth - 1, stack.back().first_run, right.first_run};
    }
    stack.push_back(right);
  }
  assert(stack.size() == 1);
  tree.root = stack.front().root;
  return tree;
}

/// Lists the subtree over `runs` in preorder. It follows `tree` for `levels` levels, and is balanced below.
void list_merges(const AlphabeticTree& tree, u32 node, Range runs, u32 levels, std::vector<u32>& out) {
  if (runs.size() < 2) return;
  const u64 split = levels > 0 ? node : runs.end - runs.size() / 2;
  const auto children = levels > 0 ? tree.children[node] : std::array{no_node, no_node};
  const u32 levels_below = std::max(levels, 1U) - 1;
  out.push_back(static_cast<u32>(split - runs.begin));
  list_merges(tree, children[0], {runs.begin, split}, levels_below, out);
  list_merges(tree, children[1], {split, runs.end}, levels_below, out);
}

}  // namespace

std::vector<u32> plan_merges(std::span<const u64> run_lengths, TreeShape shape) {
  const u64 count = run_lengths.size();
  if (count >= u64{1} << 31) throw ArgumentError("a merge tree takes fewer than 2^31 runs");
  AlphabeticTree tree;
  u32 levels = 0;
  if (shape == TreeShape::hu_tucker && count > 2) {
    tree = tree_with_depths(Combination(run_lengths).leaf_depths());
    // About 4 lg ρ: what leaves room, within 5 lg ρ, for a balanced subtree of any size.
    levels = static_cast<u32>(5 * std::log2(static_cast<double>(count))) - bits_for(count - 1);
  }
  std::vector<u32> left_runs;
  left_runs.reserve(count);
  list_merges(tree, tree.root, {0, count}, levels, left_runs);
  return left_runs;
}

}  // namespace psidx::detail
