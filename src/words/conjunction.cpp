#include "words/conjunction.hpp"

#include <algorithm>
#include <numeric>

#include "words/phrase_search.hpp"

namespace psidx::detail {
namespace {

/// Where a term occurs: for a word, its run of the tree, and perhaps its set of records; for a phrase, or a
/// word of several spellings, a plain list.
class Term {
 public:
  Term(const WordText& text, const SoughtPhrase& words) : text_(&text) {
    const MergeTree& tree = text.words().lists();
    if (words.size() > 1 || words.front().size() != 1) {
      std::vector<u64> starts;
      for (PhraseSearch search(text.words(), words); search.next(starts);)
        listed_.insert(listed_.end(), starts.begin(), starts.end());
      frequency_ = listed_.size();
    } else {
      run_ = words.front().front();
      frequency_ = tree.run(run_).size();
      set_ = text.set_of_records_with(run_);
      if (set_.empty()) list_.emplace(tree, run_);
    }
  }

  [[nodiscard]] u64 frequency() const { return frequency_; }
  /// Empty unless the word is common. The other members are for a term that has none.
  [[nodiscard]] std::span<const u64> set() const { return set_; }

  /// The first occurrence from that position on, or the end of the text.
  [[nodiscard]] u64 successor(u64 position) const {
    if (!list_) {
      const auto found = std::ranges::lower_bound(listed_, position);
      return found == listed_.end() ? text_->size() : *found;
    }
    const MergeTree& tree = text_->words().lists();
    tree.lower_bound(run_, {&position, 1});
    if (position == tree.run(run_).end) return text_->size();
    tree.apply_in_run(run_, {&position, 1});
    return position;
  }

  void read(Range window, std::vector<u64>& positions) const {
    if (list_) return list_->read(window, positions);
    positions.assign(std::ranges::lower_bound(listed_, window.begin),
                     std::ranges::lower_bound(listed_, window.end));
  }

  /// Keeps the records that hold the term. They ascend, and there is one at least.
  void keep_holders(std::vector<WordRecord>& records) const {
    const Range window{records.front().words.begin,
                       std::max(records.front().words.begin, records.back().words.end)};
    if (list_ && is_quicker_to_test(records.size(), window)) return list_->keep_holders(records);
    std::vector<u64> positions;
    read(window, positions);
    positions.push_back(~u64{0});
    const u64* next = positions.data();
    std::erase_if(records, [&](const WordRecord& record) {
      while (*next < record.words.begin) ++next;
      return *next >= record.words.end;
    });
  }

 private:
  /// Whether to take each record down the tree, rather than bring each occurrence up.
  [[nodiscard]] bool is_quicker_to_test(u64 records, Range window) const {
    // In nanoseconds, roughly. Occurrences climb one by one or as a bitmap, whichever is less work.
    constexpr double test = 90;
    constexpr double climb = 200;
    constexpr double bitmap_per_token = 0.1;
    constexpr double listing = 6;
    const auto tokens = static_cast<double>(window.size());
    const double occurrences = static_cast<double>(frequency_) * tokens / static_cast<double>(text_->size());
    return static_cast<double>(records) * test <
           std::min(occurrences * climb, tokens * bitmap_per_token + occurrences * listing);
  }

  const WordText* text_;
  u64 frequency_ = 0;
  u32 run_ = 0;
  std::span<const u64> set_;
  std::optional<PostingList> list_;
  std::vector<u64> listed_;
};

std::vector<u64> intersect_sets(std::span<const Term> terms, u64 record_count) {
  std::vector<u64> found;
  for (u64 word = 0; word < terms.front().set().size(); ++word) {
    // Only a damaged file has bits past its last record.
    u64 bits = record_count - 64 * word < 64 ? low_mask(record_count - 64 * word) : ~u64{0};
    for (const Term& term : terms) bits &= term.set()[word];
    for (; bits != 0; bits &= bits - 1) found.push_back(64 * word + std::countr_zero(bits));
  }
  return found;
}

/// Leaps past the records, from that position on, that lack one of the terms.
u64 leap(const WordText& text, std::span<const Term> terms, u64 from) {
  for (const Term& term : terms) {
    const u64 next = term.successor(from);
    if (next >= text.size()) return text.size();
    from = std::max(from, text.records_at({&next, 1}).front().words.begin);
  }
  return from;
}

}  // namespace

std::vector<u64> records_with_all(const WordText& text, std::span<const SoughtPhrase> terms) {
  std::vector<Term> common;
  std::vector<Term> rare;
  for (const SoughtPhrase& words : terms) {
    Term term(text, words);
    if (term.frequency() == 0) return {};
    (term.set().empty() ? rare : common).push_back(std::move(term));
  }
  if (rare.empty()) return intersect_sets(common, text.record_count());
  std::ranges::sort(rare, {}, &Term::frequency);
  const auto others = std::span(rare).subspan(1);

  // Where records are long, the first occurrence in each is enough.
  const bool is_dense = rare.front().frequency() > 8 * text.record_count();
  const u64 window_size = is_dense ? 1 : PostingList::window_size(text.size(), rare.front().frequency());
  std::vector<u64> found;
  std::vector<u64> numbers;
  for (u64 from = 0; from < text.size();) {
    if (window_size < text.size()) from = leap(text, others, from);
    if (is_dense) from = std::max(from, rare.front().successor(from));
    if (from >= text.size()) break;
    const Range window{from, std::min(from + window_size, text.size())};
    rare.front().read(window, numbers);
    from = window.end;
    if (numbers.empty()) continue;
    text.number_records(numbers);
    numbers.erase(std::ranges::unique(numbers).begin(), numbers.end());
    from = std::max(from, text.record(numbers.back()).words.end);

    for (const Term& term : common) {
      std::erase_if(numbers,
                    [set = term.set()](u64 number) { return (set[number / 64] >> number % 64 & 1) == 0; });
    }
    if (others.empty()) {
      found.insert(found.end(), numbers.begin(), numbers.end());
      continue;
    }
    std::vector<WordRecord> records = text.records(numbers);
    for (u64 i = 0; i < others.size() && !records.empty(); ++i) others[i].keep_holders(records);
    for (const WordRecord& record : records) found.push_back(record.number);
  }
  return found;
}

std::vector<u64> find_records(const WordText& text, const RecordQuery& query) {
  const auto holders_of_any = [&](const std::vector<SoughtPhrase>& terms) {
    std::vector<bool> holds(text.record_count());
    for (const SoughtPhrase& term : terms) {
      for (const u64 record : records_with_all(text, {&term, 1})) holds[record] = true;
    }
    return holds;
  };
  std::vector<u64> found;
  if (query.all.empty()) {
    found.resize(text.record_count());
    std::iota(found.begin(), found.end(), 0);
  } else {
    found = records_with_all(text, query.all);
  }
  if (!query.any.empty() && !found.empty()) {
    const std::vector<bool> holds = holders_of_any(query.any);
    std::erase_if(found, [&](u64 record) { return !holds[record]; });
  }
  if (!query.none.empty() && !found.empty()) {
    const std::vector<bool> holds = holders_of_any(query.none);
    std::erase_if(found, [&](u64 record) { return holds[record]; });
  }
  return found;
}

}  // namespace psidx::detail
