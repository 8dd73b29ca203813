#pragma once

#include "runs/merge_tree.hpp"

namespace psidx::detail {

/// The positions of one word, which are a run of the merge tree, read and tested in bulk.
///
/// A position climbs from the word's leaf to the root by a select at each node. But where the word is dense
/// in a node, as any is near its leaf, the positions climb together as a bitmap: the node's bits say where
/// its child's go, and one `pdep` moves 56 of them. The nodes of a path shrink about geometrically, so even
/// the commonest word costs about 2n / 56 steps in a text of n words.
class PostingList {
 public:
  PostingList(const MergeTree& tree, u32 run) : tree_(&tree), path_(tree.path_to(run)) {}

  /// Replaces `positions` by those in `window`, in order.
  void read(Range window, std::vector<u64>& positions) const;
  /// Keeps the candidates c for which c + `shift` is a position of the word. They ascend, and stay in the
  /// text.
  void keep_matches(std::vector<u64>& candidates, u64 shift) const;

 private:
  class Climb;

  void keep_by_descent(std::vector<u64>& candidates, u64 shift) const;

  const MergeTree* tree_;
  std::vector<MergeTree::Turn> path_;
};

}  // namespace psidx::detail
