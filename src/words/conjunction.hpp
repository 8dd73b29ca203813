#pragma once

#include "words/word_text.hpp"

namespace psidx::detail {

/// The records, in order, that hold every term: the paper's conjunctive query on the relation of words to
/// records. There is at least one term, and each is one folded word or more.
///
/// The intersection is adaptive. Each term in turn leaps to its first record at or after the last one's, by
/// the successor query, so a stretch of records that lacks any term is passed in one step, however long.
/// Where the leaps land, a batch of the rarest term's records is tested together. A term of several words is
/// searched whole first.
std::vector<u64> records_with_all(const WordText& text, std::span<const std::vector<std::string>> terms);

}  // namespace psidx::detail
