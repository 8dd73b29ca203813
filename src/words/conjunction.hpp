#pragma once

#include "words/phrase_reader.hpp"
#include "words/word_text.hpp"

namespace psidx::detail {

/// The records, in order, that hold every term: the paper's conjunctive query on the relation of words to
/// records. There is at least one term, and each is one word or more.
///
/// Common words have their records as bitmaps. Of the other terms, the rarest gives the candidates, a window
/// of the text at a time, and the rest thin them. Between windows each of those leaps to its next record, by
/// the successor query, so a stretch that lacks any of them is passed in one step, however long. A term of
/// several words is searched whole first.
std::vector<u64> records_with_all(const WordText& text, std::span<const SoughtPhrase> terms);

struct RecordQuery {
  std::vector<SoughtPhrase> all;
  std::vector<SoughtPhrase> any;
  std::vector<SoughtPhrase> none;
};

/// The same, but that they also hold one of `any`, if there are such, and nothing of `none`.
std::vector<u64> find_records(const WordText& text, const RecordQuery& query);

}  // namespace psidx::detail
