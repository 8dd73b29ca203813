#pragma once

#include "words/posting_list.hpp"
#include "words/string_sequence.hpp"

namespace psidx::detail {

/// Finds where a phrase starts, a window of the text at a time.
///
/// The rarest word's positions are the candidates, and each other word, rarest first, thins them. The time
/// therefore follows the rarest word, however common the others are.
class PhraseSearch {
 public:
  /// The phrase's words are folded, and there is at least one.
  PhraseSearch(const StringSequence& text, std::span<const std::string> phrase);

  /// Replaces `starts` by the next ones, at least one. False when there are no more.
  bool next(std::vector<u64>& starts);
  /// Counts them in place of `next`.
  u64 count() &&;

 private:
  struct Word {
    u64 frequency = 0;
    u64 shift = 0;  ///< Its place in the phrase.
    u32 run = 0;
  };

  /// Its list is found when first needed: most searches end before their last word.
  const PostingList& list_of(u64 word);

  const MergeTree* tree_;
  std::vector<Word> words_;  ///< Rarest first.
  std::vector<PostingList> lists_;
  Range unsearched_;  ///< Starts.
  u64 window_size_ = 0;
};

}  // namespace psidx::detail
