#include "words/phrase_search.hpp"

#include <algorithm>

namespace psidx::detail {
namespace {

void merge_positions(std::vector<u64>& positions, const std::vector<u64>& more) {
  const auto middle = positions.insert(positions.end(), more.begin(), more.end());
  std::ranges::inplace_merge(positions, middle);
}

}  // namespace

PhraseSearch::PhraseSearch(const StringSequence& text, const SoughtPhrase& phrase) : tree_(&text.lists()) {
  if (phrase.size() > text.size() || std::ranges::any_of(phrase, &Spellings::empty)) return;
  for (const Spellings& runs : phrase) {
    u64 frequency = 0;
    for (const u32 run : runs) frequency += tree_->run(run).size();
    words_.push_back({frequency, words_.size(), runs});
  }
  std::ranges::sort(words_, {}, &Word::frequency);
  unsearched_ = {0, text.size() - phrase.size() + 1};
  window_size_ = PostingList::window_size(text.size(), words_.front().frequency);
}

std::span<const PostingList> PhraseSearch::lists_of(Word& word) const {
  while (word.lists.size() < word.runs.size()) word.lists.emplace_back(*tree_, word.runs[word.lists.size()]);
  return word.lists;
}

void PhraseSearch::read(Word& word, Range window, std::vector<u64>& positions) const {
  const std::span<const PostingList> lists = lists_of(word);
  lists.front().read(window, positions);
  std::vector<u64> more;
  for (const PostingList& list : lists.subspan(1)) {
    list.read(window, more);
    merge_positions(positions, more);
  }
}

void PhraseSearch::keep_matches(Word& word, std::vector<u64>& starts) const {
  const std::span<const PostingList> lists = lists_of(word);
  if (lists.size() == 1) return lists.front().keep_matches(starts, word.shift);
  const std::vector<u64> candidates = std::exchange(starts, {});
  for (const PostingList& list : lists) {
    std::vector<u64> kept = candidates;
    list.keep_matches(kept, word.shift);
    merge_positions(starts, kept);
  }
}

bool PhraseSearch::next(std::vector<u64>& starts) {
  starts.clear();
  while (starts.empty() && !unsearched_.empty()) {
    const Range window{unsearched_.begin, std::min(unsearched_.begin + window_size_, unsearched_.end)};
    unsearched_.begin = window.end;
    const u64 shift = words_.front().shift;
    read(words_.front(), {window.begin + shift, window.end + shift}, starts);
    // The bounds change nothing unless the file is damaged.
    u64 least = window.begin;
    for (u64& start : starts) least = start = std::clamp(start - shift, least, window.end - 1);
    for (u64 word = 1; word < words_.size() && !starts.empty(); ++word) {
      keep_matches(words_[word], starts);
    }
  }
  return !starts.empty();
}

u64 PhraseSearch::count() && {
  if (words_.size() == 1 && !unsearched_.empty()) return words_.front().frequency;
  u64 total = 0;
  for (std::vector<u64> starts; next(starts);) total += starts.size();
  return total;
}

}  // namespace psidx::detail
