#include "words/conjunction.hpp"

#include <numeric>

#include "words/phrase_search.hpp"

namespace psidx::detail {
namespace {

/// Where a term occurs: for a word, its run of the tree; for a phrase, a plain list.
class TermPositions {
 public:
  TermPositions(const StringSequence& text, std::span<const std::string> term) : tree_(&text.lists()) {
    if (term.size() == 1) {
      run_ = text.dictionary().find(term.front());
    } else {
      std::vector<u64> starts;
      for (PhraseSearch search(text, term); search.next(starts);)
        listed_.insert(listed_.end(), starts.begin(), starts.end());
    }
    places_ = run_ ? tree_->run(*run_) : Range{0, listed_.size()};
  }

  [[nodiscard]] u64 size() const { return places_.size(); }

  /// Replaces each position by the place of the first occurrence there or later.
  void lower_bound(std::span<u64> positions) const {
    if (run_) {
      tree_->lower_bound(*run_, positions);
      return;
    }
    for (u64& position : positions) position = std::ranges::lower_bound(listed_, position) - listed_.begin();
  }

  /// Up to `count` occurrences, from position `from` on.
  [[nodiscard]] std::vector<u64> successors(u64 from, u64 count) const {
    lower_bound({&from, 1});
    std::vector<u64> found(std::min(count, places_.end - from));
    std::iota(found.begin(), found.end(), from);
    if (run_) {
      tree_->apply_in_run(*run_, found);
    } else {
      for (u64& place : found) place = listed_[place];
    }
    return found;
  }

 private:
  const MergeTree* tree_;
  std::optional<u32> run_;
  std::vector<u64> listed_;
  Range places_;
};

void keep_records_with(const TermPositions& term, std::vector<WordText::Record>& records) {
  std::vector<u64> bounds;
  for (const auto& [number, words] : records) bounds.insert(bounds.end(), {words.begin, words.end});
  term.lower_bound(bounds);
  u64 kept = 0;
  for (u64 i = 0; i < records.size(); ++i) {
    if (bounds[2 * i] < bounds[2 * i + 1]) records[kept++] = records[i];
  }
  records.resize(kept);
}

/// Whether it is cheaper to test every record for the term than to visit its occurrences.
bool is_dense(const WordText& text, const TermPositions& term) { return term.size() >= text.record_count(); }

/// A batch of records that starts with the term's first from position `from` on, and skips none that holds
/// it.
std::vector<WordText::Record> candidates_from(const WordText& text, const TermPositions& term, u64 from) {
  constexpr u64 batch_size = 256;
  const bool dense = is_dense(text, term);
  std::vector<WordText::Record> records = text.records_at(term.successors(from, dense ? 1 : batch_size));
  if (dense && !records.empty()) {
    const u64 first = records.front().number;
    return text.records({first, std::min(first + batch_size, text.record_count())});
  }
  records.erase(std::ranges::unique(records, {}, &WordText::Record::number).begin(), records.end());
  return records;
}

}  // namespace

std::vector<u64> records_with_all(const WordText& text, std::span<const std::vector<std::string>> terms) {
  std::vector<TermPositions> lists;
  for (const std::vector<std::string>& term : terms) lists.emplace_back(text.words(), term);
  std::ranges::sort(lists, {}, &TermPositions::size);
  const auto others = std::span(lists).subspan(1);

  std::vector<u64> found;
  for (u64 from = 0; from < text.size();) {
    for (const TermPositions& term : others) {
      const std::vector<u64> next = term.successors(from, 1);
      if (next.empty()) return found;
      from = std::max(from, text.records_at(next).front().words.begin);
    }
    std::vector<WordText::Record> records = candidates_from(text, lists.front(), from);
    if (records.empty()) return found;
    from = std::max(from, records.back().words.end) + 1;
    if (is_dense(text, lists.front())) keep_records_with(lists.front(), records);
    for (const TermPositions& term : others) keep_records_with(term, records);
    for (const WordText::Record& record : records) found.push_back(record.number);
  }
  return found;
}

}  // namespace psidx::detail
