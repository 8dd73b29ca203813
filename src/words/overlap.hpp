#pragma once

#include <span>
#include <vector>

#include "psidx/words/word_index.hpp"
#include "words/phrase_reader.hpp"

namespace psidx::detail {

/// How much of each item lies in n-grams that the text holds.
///
/// All the items' n-grams go in one hash table, and the text is decoded once and looked up there: only around
/// the rarest word of each n-gram, if that is less than the whole. So the time is at most linear in both.
std::vector<Overlap> find_overlaps(const WordText& text, std::span<const SoughtPhrase> items,
                                   const OverlapOptions& options);

}  // namespace psidx::detail
