#pragma once

#include "words/phrase_reader.hpp"
#include "words/posting_list.hpp"
#include "words/string_sequence.hpp"

namespace psidx::detail {

/// Finds where a phrase starts, a window of the text at a time.
///
/// The rarest word's positions are the candidates, and each other word, rarest first, thins them. The time
/// therefore follows the rarest word, however common the others are.
class PhraseSearch {
 public:
  /// The phrase has at least one word.
  PhraseSearch(const StringSequence& text, const SoughtPhrase& phrase);

  /// Replaces `starts` by the next ones, at least one. False when there are no more.
  bool next(std::vector<u64>& starts);
  /// Counts them in place of `next`.
  u64 count() &&;

 private:
  struct Word {
    u64 frequency = 0;
    u64 shift = 0;  ///< Its place in the phrase.
    Spellings runs;
    /// They are found when first needed: most searches end before their last word.
    std::vector<PostingList> lists = {};
  };

  std::span<const PostingList> lists_of(Word& word) const;
  /// As those of PostingList, for all the spellings.
  void read(Word& word, Range window, std::vector<u64>& positions) const;
  void keep_matches(Word& word, std::vector<u64>& starts) const;

  const MergeTree* tree_;
  std::vector<Word> words_;  ///< Rarest first.
  Range unsearched_;         ///< Starts.
  u64 window_size_ = 0;
};

}  // namespace psidx::detail
