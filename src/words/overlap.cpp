#include "words/overlap.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <set>
#include <utility>

#include "base/parallel.hpp"

namespace psidx::detail {
namespace {

/// The distinct n-grams of some items, but for those with a word that the text lacks.
class NgramTable {
 public:
  static constexpr u64 absent = ~u64{0};

  /// An n-gram of an item, by the place of its first word among those of all the items.
  struct Use {
    u64 item = 0;
    Range words;
  };

  NgramTable(const WordText& text, std::span<const SoughtPhrase> items, u64 length)
      : lists_(text.words().lists()), numbers_(lists_.run_count()) {
    for (const SoughtPhrase& item : items) {
      for (const Spellings& runs : item) words_.push_back(number_word(runs));
    }
    slots_.assign(std::bit_ceil(4 * words_.size() + 2), absent);
    std::vector<u64> hashes;
    hash_prefixes(words_, hashes);
    for (u64 item = 0, first = 0; item < items.size(); first += items[item++].size()) {
      const u64 size = std::min<u64>(length, items[item].size());
      const Length sought{size, power_for(size)};
      for (u64 end = first + 1, known = 0; end <= first + items[item].size(); ++end) {
        known = words_[end - 1] == unknown ? 0 : known + 1;
        if (known >= size) add({item, {end - size, end}}, sought, hashes);
      }
    }
    std::ranges::sort(lengths_, {}, &Length::words);
  }

  [[nodiscard]] u64 size() const { return ngrams_.size(); }
  [[nodiscard]] u64 longest() const { return lengths_.empty() ? 0 : lengths_.back().words; }
  [[nodiscard]] std::span<const Use> uses(u64 ngram) const { return ngrams_[ngram].uses; }

  /// Runs of the text's words, of which each n-gram holds one, and as rare a one as it has.
  [[nodiscard]] std::vector<u32> rarest_runs() const {
    std::vector<bool> is_rarest(frequencies_.size());
    for (const Ngram& ngram : ngrams_) {
      const auto words = words_of(ngram);
      is_rarest[*std::ranges::min_element(words, {}, [&](u32 word) { return frequencies_[word]; })] = true;
    }
    std::vector<u32> runs;
    for (u32 run = 0; run < numbers_.size(); ++run) {
      if (is_rarest[numbers_[run]]) runs.push_back(run);
    }
    return runs;
  }

  /// Calls `found(end, ngram)` for each that lies in `runs`, which it overwrites. `hashes` is room to work
  /// in.
  template <class Found>
  void find_in(std::span<u32> runs, std::vector<u64>& hashes, Found found) const {
    for (u32& run : runs) run = run < numbers_.size() ? numbers_[run] : unknown;
    hash_prefixes(runs, hashes);
    for (u64 end = 1, known = 0; end <= runs.size(); ++end) {
      known = runs[end - 1] == unknown ? 0 : known + 1;
      for (const Length& length : lengths_) {
        if (length.words > known) break;
        const auto words = runs.subspan(end - length.words, length.words);
        const u64 ngram = slots_[slot_of(words, length.hash_before(end, hashes))];
        if (ngram != absent) found(end, ngram);
      }
    }
  }

 private:
  /// The number of a word that the items or the text lack, as they do a record's end.
  static constexpr u32 unknown = 0;
  static constexpr u64 multiplier = 0x9e3779b97f4a7c15;

  struct Length {
    u64 words = 0;
    u64 power = 1;

    [[nodiscard]] u64 hash_before(u64 end, std::span<const u64> hashes) const {
      return hashes[end] - hashes[end - words] * power;
    }
  };
  struct Ngram {
    u64 hash = 0;
    std::vector<Use> uses;
  };

  static u64 power_for(u64 words) {
    u64 power = 1;
    for (; words > 0; --words) power *= multiplier;
    return power;
  }
  static void hash_prefixes(std::span<const u32> words, std::vector<u64>& hashes) {
    hashes.resize(words.size() + 1);
    for (u64 i = 0; i < words.size(); ++i) hashes[i + 1] = (hashes[i] + words[i]) * multiplier;
  }

  /// All the spellings of a word get one number.
  u32 number_word(const Spellings& runs) {
    const auto is_run = [&](u32 run) { return run < numbers_.size(); };
    if (runs.empty() || !std::ranges::all_of(runs, is_run)) return unknown;
    const auto numbered = std::ranges::find_if(runs, [&](u32 run) { return numbers_[run] != unknown; });
    const u32 number = numbered != runs.end() ? numbers_[*numbered] : static_cast<u32>(frequencies_.size());
    if (number == frequencies_.size()) frequencies_.push_back(0);
    for (const u32 run : runs) {
      if (numbers_[run] != unknown) continue;
      numbers_[run] = number;
      frequencies_[number] += lists_.run(run).size();
    }
    return number;
  }

  [[nodiscard]] std::span<const u32> words_of(const Ngram& ngram) const {
    const Range place = ngram.uses.front().words;
    return std::span(words_).subspan(place.begin, place.size());
  }

  /// That of the n-gram, or else the empty one that it would take.
  [[nodiscard]] u64 slot_of(std::span<const u32> words, u64 hash) const {
    u64 slot = hash >> (65 - bits_for(slots_.size()));
    for (; slots_[slot] != absent; slot = (slot + 1) & (slots_.size() - 1)) {
      const Ngram& ngram = ngrams_[slots_[slot]];
      if (ngram.hash == hash && std::ranges::equal(words_of(ngram), words)) break;
    }
    return slot;
  }

  void add(const Use& use, const Length& length, std::span<const u64> hashes) {
    const u64 hash = length.hash_before(use.words.end, hashes);
    u64& ngram = slots_[slot_of(std::span(words_).subspan(use.words.begin, length.words), hash)];
    if (ngram == absent) {
      ngram = ngrams_.size();
      ngrams_.push_back({hash, {}});
      if (std::ranges::find(lengths_, length.words, &Length::words) == lengths_.end())
        lengths_.push_back(length);
    }
    ngrams_[ngram].uses.push_back(use);
  }

  const MergeTree& lists_;
  /// For each run of the text, its word's number here.
  std::vector<u32> numbers_;
  std::vector<u64> frequencies_{0};
  /// The items' words, end to end.
  std::vector<u32> words_;
  std::vector<Ngram> ngrams_;
  std::vector<u64> slots_;
  std::vector<Length> lengths_;
};

/// Stretches of the text, in order, outside which no n-gram lies.
std::vector<Range> stretches_to_decode(const WordText& text, const NgramTable& table) {
  if (table.size() == 0) return {};
  const MergeTree& lists = text.words().lists();
  const std::vector<u32> runs = table.rarest_runs();
  const u64 reach = table.longest() - 1;
  u64 occurrences = 0;
  for (const u32 run : runs) occurrences += lists.run(run).size();
  // A word of a short stretch takes several times as long to decode as one of a long stretch.
  if (occurrences > text.size() / (8 * table.longest())) return {{0, text.size()}};

  std::vector<u64> positions;
  for (const u32 run : runs) {
    const Range places = lists.run(run);
    positions.resize(positions.size() + places.size());
    const auto added = std::span(positions).last(places.size());
    std::iota(added.begin(), added.end(), places.begin);
    lists.apply_in_run(run, added);
  }
  std::ranges::sort(positions);
  std::vector<Range> stretches;
  for (const u64 position : positions) {
    if (position >= text.size()) break;
    const Range around{position - std::min(position, reach), std::min(position + reach + 1, text.size())};
    if (stretches.empty() || stretches.back().end < around.begin) stretches.push_back(around);
    stretches.back().end = around.end;
  }
  return stretches;
}

/// Calls `see(item, words)` with how many words of each item the n-grams cover, if any.
template <class See>
void for_each_covered_item(const NgramTable& table, std::span<const u64> ngrams, See see) {
  std::vector<NgramTable::Use> uses;
  for (const u64 ngram : ngrams) uses.insert(uses.end(), table.uses(ngram).begin(), table.uses(ngram).end());
  std::ranges::sort(uses, {}, [](const NgramTable::Use& use) { return use.words.begin; });
  for (u64 i = 0; i < uses.size();) {
    const u64 item = uses[i].item;
    u64 covered = 0;
    for (u64 end = 0; i < uses.size() && uses[i].item == item; end = uses[i++].words.end)
      covered += uses[i].words.end - std::max(uses[i].words.begin, end);
    see(item, covered);
  }
}

/// Gathers the n-grams of each record in turn, and keeps each item's best record.
class OverlapTally {
 public:
  OverlapTally(const NgramTable& table, std::span<Overlap> overlaps)
      : table_(table), overlaps_(overlaps), best_(overlaps.size()), last_records_(table.size(), no_record) {}

  void add(u64 record, u64 ngram) {
    if (record != record_) close_record();
    record_ = record;
    if (std::exchange(last_records_[ngram], record) != record) held_.push_back(ngram);
  }

  void finish() {
    close_record();
    for (u64 ngram = 0; ngram < table_.size(); ++ngram) {
      if (last_records_[ngram] != no_record) held_.push_back(ngram);
    }
    for_each_covered_item(table_, held_, [&](u64 item, u64 words) { overlaps_[item].copied = words; });
  }

 private:
  static constexpr u64 no_record = ~u64{0};

  void close_record() {
    // Boilerplate is in many items and many records. A record with the same n-grams as an earlier one cannot
    // beat it.
    constexpr u64 most_remembered = u64{1} << 20;
    std::ranges::sort(held_);
    if (!held_.empty() && !judged_.contains(held_)) {
      for_each_covered_item(table_, held_, [&](u64 item, u64 words) {
        if (words <= best_[item]) return;
        best_[item] = words;
        overlaps_[item].record = record_;
      });
      remembered_ += held_.size();
      if (remembered_ <= most_remembered) judged_.insert(held_);
    }
    held_.clear();
  }

  const NgramTable& table_;
  std::span<Overlap> overlaps_;
  /// For each item, the words that its best record covers.
  std::vector<u64> best_;
  /// For each n-gram.
  std::vector<u64> last_records_;
  u64 record_ = 0;
  std::vector<u64> held_;
  std::set<std::vector<u64>> judged_;
  u64 remembered_ = 0;
};

struct OverlapJob {
  void run(const WordText& text, const NgramTable& table) {
    u64 size = 0;
    for (const Range range : ranges) size += range.size();
    runs.resize(size);
    text.words().lists().invert_blocks(ranges, {}, runs);
    records.clear();
    ngrams.clear();
    std::span<u32> rest = runs;
    for (const Range range : ranges) {
      table.find_in(rest.first(range.size()), hashes, [&](u64 end, u64 ngram) {
        if (range.begin + end <= searched_end) return;
        records.push_back(range.begin + end - 1);
        ngrams.push_back(ngram);
      });
      rest = rest.subspan(range.size());
    }
    text.number_records(records);
  }

  std::vector<Range> ranges;
  /// Where the job before this one ended.
  u64 searched_end = 0;
  std::vector<u32> runs;
  std::vector<u64> hashes;
  /// For each n-gram that was found.
  std::vector<u64> records;
  std::vector<u64> ngrams;
};

}  // namespace

std::vector<Overlap> find_overlaps(const WordText& text, std::span<const SoughtPhrase> items,
                                   const OverlapOptions& options) {
  std::vector<Overlap> overlaps;
  overlaps.reserve(items.size());
  for (const SoughtPhrase& item : items) overlaps.push_back({.length = item.size()});
  const NgramTable table(text, items, options.words);
  std::vector<Range> stretches = stretches_to_decode(text, table);
  const u64 job_size = std::max<u64>(u64{1} << 18, 2 * table.longest());

  OverlapTally tally(table, overlaps);
  auto next = stretches.begin();
  u64 searched_end = 0;
  run_in_order<OverlapJob>(
      options.threads,
      [&](OverlapJob& job) {
        job.ranges.clear();
        job.searched_end = searched_end;
        for (u64 size = 0; next != stretches.end() && size < job_size; size += job.ranges.back().size()) {
          job.ranges.push_back({next->begin, std::min(next->begin + job_size, next->end)});
          searched_end = job.ranges.back().end;
          // The pieces of a stretch overlap, so that each n-gram lies whole in one.
          next->begin += job_size - (table.longest() - 1);
          if (searched_end == next->end) ++next;
        }
        return !job.ranges.empty();
      },
      [&](OverlapJob& job) { job.run(text, table); },
      [&](const OverlapJob& job) {
        for (u64 i = 0; i < job.ngrams.size(); ++i) tally.add(job.records[i], job.ngrams[i]);
      });
  tally.finish();
  return overlaps;
}

}  // namespace psidx::detail
