#include "words/phrase_search.hpp"

namespace psidx::detail {

PhraseSearch::PhraseSearch(const StringSequence& text, std::span<const std::string> phrase)
    : tree_(&text.lists()) {
  if (phrase.size() > text.size()) return;
  for (const std::string& word : phrase) {
    const std::optional<u32> run = text.dictionary().find(word);
    if (!run) return;
    words_.push_back({tree_->run(*run).size(), words_.size(), *run});
  }
  std::ranges::sort(words_, {}, &Word::frequency);
  unsearched_ = {0, text.size() - phrase.size() + 1};
  window_size_ = PostingList::window_size(text.size(), words_.front().frequency);
}

const PostingList& PhraseSearch::list_of(u64 word) {
  if (word == lists_.size()) lists_.emplace_back(*tree_, words_[word].run);
  return lists_[word];
}

bool PhraseSearch::next(std::vector<u64>& starts) {
  starts.clear();
  while (starts.empty() && !unsearched_.empty()) {
    const Range window{unsearched_.begin, std::min(unsearched_.begin + window_size_, unsearched_.end)};
    unsearched_.begin = window.end;
    const u64 shift = words_.front().shift;
    list_of(0).read({window.begin + shift, window.end + shift}, starts);
    // The bounds change nothing unless the file is damaged.
    u64 least = window.begin;
    for (u64& start : starts) least = start = std::clamp(start - shift, least, window.end - 1);
    for (u64 word = 1; word < words_.size() && !starts.empty(); ++word) {
      list_of(word).keep_matches(starts, words_[word].shift);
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
