#pragma once

#include "psidx/words/word_index.hpp"
#include "words/word_text.hpp"

namespace psidx::detail {

/// Stretches of one text, decoded as blocks and laid end to end. For one thread; it is faster when used
/// again.
class DecodedRanges {
 public:
  /// Decodes the tokens of the ranges, in place of what was read before. Tokens then count through the
  /// ranges.
  void read(const WordText& source, std::span<const Range> ranges);

  [[nodiscard]] u64 size() const { return words_.size(); }
  [[nodiscard]] bool closes_record(u64 token) const { return words_[token].empty(); }

  // Offsets in the decoded bytes.

  [[nodiscard]] u64 token_start(u64 token) const { return token == 0 ? 0 : word_end(token - 1); }
  [[nodiscard]] u64 word_start(u64 token) const { return word_bytes_[token].begin; }
  [[nodiscard]] u64 word_end(u64 token) const { return word_bytes_[token].end; }
  [[nodiscard]] std::string_view text(u64 begin, u64 end) const {
    return std::string_view(text_).substr(begin, end - begin);
  }

 private:
  StringSequence::Reader words_;
  StringSequence::Reader styles_;
  std::vector<Range> word_bytes_;
  std::string text_;
};

/// Gives the byte offsets, and the text if it is asked for, of the phrases of `length` words that start at
/// `positions`, which ascend. `decoded` is the room to work in.
std::vector<PhraseHit> describe_hits(const WordText& text, std::span<const u64> positions, u64 length,
                                     const PhraseOptions& options, DecodedRanges& decoded);

}  // namespace psidx::detail
