#pragma once

#include "succinct/wavelet/merge_tree.hpp"
#include "words/word_record.hpp"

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

  /// How many tokens to read at a time: enough to repay the walk down a word's path, and so few that its
  /// positions stay in the cache.
  static u64 window_size(u64 tokens, u64 frequency) {
    return ceil_div(tokens, std::max<u64>(frequency / 4096, 1));
  }

  /// Replaces `positions` by those in `window`, in order.
  void read(Range window, std::vector<u64>& positions) const;
  /// Keeps the candidates c for which c + `shift` is a position of the word. They ascend, and stay in the
  /// text.
  void keep_matches(std::vector<u64>& candidates, u64 shift) const;
  /// Keeps the records that hold the word.
  void keep_holders(std::vector<WordRecord>& records) const;

 private:
  class Climb;

  void keep_by_descent(std::vector<u64>& candidates, u64 shift) const;

  const MergeTree* tree_;
  std::vector<MergeTree::Turn> path_;
};

}  // namespace psidx::detail
