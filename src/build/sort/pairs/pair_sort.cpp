#include "build/sort/pairs/pair_sort.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "build/merge/interleave.hpp"
#include "build/merge/merge_parts.hpp"
#include "build/sort/blocks/blockwise_sort.hpp"
#include "build/sort/pairs/pair_text.hpp"

namespace psidx::detail {
namespace {

using BySymbol = std::array<u64, PairText::most_symbols>;

/// The text's even and odd suffixes, each in their own order, as the sorted pairs tell them.
///
/// A row of the pairs is that of an even suffix, and its label is the two symbols before that. The second is
/// the suffix's own label. It also starts an odd suffix, whose label is the first.
class EvenAndOddSuffixes {
 public:
  /// `sorted` leaves out the rows that start with a padded pair. They are the last, and their labels are
  /// terminators.
  EvenAndOddSuffixes(const PartialCsa& sorted, const PairText& pairs) : sorted_(&sorted), pairs_(&pairs) {
    for (Symbol label = 1; label < pairs.alphabet.size(); ++label) {
      const auto pair = static_cast<u8>(pairs.alphabet.byte(label));
      first_[label] = static_cast<u8>(PairText::first_of(pair));
      second_[label] = static_cast<u8>(PairText::second_of(pair));
    }
  }

  [[nodiscard]] std::vector<u64> symbol_counts(u64 symbol_count) const {
    std::vector<u64> counts(symbol_count);
    for (Symbol label = 1; label < pairs_->alphabet.size(); ++label) {
      counts[first_[label]] += sorted_->psi.run(label).size();
      counts[second_[label]] += sorted_->psi.run(label).size();
    }
    counts[terminator] = sorted_->psi.run(terminator).size();
    return counts;
  }

  void read_even_labels(Row first, std::span<Label> out) const {
    sorted_->psi.read_labels(first, out);
    for (Label& label : out) label = second_[label];
  }
  void read_odd_labels(Row first, std::span<Label> out) const {
    copy_labels(odd_labels_.data() + first, out);
  }

  /// Finds the odd suffixes' labels, and returns the samples of the even suffixes and of the odd.
  std::pair<RowValues, RowValues> sort_odd(u64 odd_count, u64 first_sample, u64 largest_sample,
                                           ProgressMeter& progress) {
    constexpr u64 rows_at_once = u64{1} << 16;
    odd_labels_.grow(odd_count);
    RowValues::Builder even(sorted_->text.size(), largest_sample);
    std::array<std::vector<Sample>, PairText::most_symbols> odd_by_symbol;
    Range rest = sorted_->rows();
    const auto prepare = [&](Chunk& chunk) { return !(chunk.rows = take_front(rest, rows_at_once)).empty(); };
    const auto keep_samples = [&](const Chunk& chunk) {
      for (const Sample sample : chunk.odd) odd_by_symbol[sample.symbol].push_back(sample);
      for (const Sample sample : chunk.even) even.push_back(sample.row, first_sample + sample.number);
      progress.advance(chunk.rows.size() * cost::decoding);
    };
    run_in_order<Chunk>(0, prepare, [&](Chunk& chunk) { distribute(chunk); }, keep_samples);

    RowValues::Builder odd(odd_count, largest_sample);
    for (const std::vector<Sample>& samples : odd_by_symbol) {
      for (const Sample sample : samples) odd.push_back(sample.row, first_sample + sample.number);
      poll_progress();
    }
    return {std::move(even).finish(), std::move(odd).finish()};
  }

  /// The starts of strings, likewise. Those of odd length are in the order of their padded pairs.
  [[nodiscard]] std::pair<RowValues, RowValues> find_starts(u64 first_string, u64 string_count) const {
    RowValues::Builder even(sorted_->text.size(), string_count);
    RowValues::Builder odd(odd_labels_.size(), string_count);
    const u8* next_odd = odd_labels_.begin();
    sorted_->starts.for_each({0, sorted_->starts.rows.universe()}, [&](Row row, u64 string) {
      if (row < sorted_->text.size()) return even.push_back(row, first_string + string);
      next_odd = static_cast<const u8*>(std::memchr(next_odd, terminator, odd_labels_.end() - next_odd));
      odd.push_back(next_odd++ - odd_labels_.begin(), first_string + string);
    });
    return {std::move(even).finish(), std::move(odd).finish()};
  }

 private:
  struct Sample {
    Row row;
    u64 number : 56;
    /// The symbol that an odd suffix starts with.
    u64 symbol : 8;
  };
  struct Chunk {
    Range rows;
    std::vector<Label> labels;
    std::vector<Sample> even;
    std::vector<Sample> odd;
  };

  /// For each symbol, the row of the next odd suffix that starts with it, once the rows before `row` are
  /// distributed.
  [[nodiscard]] BySymbol odd_rows_at(Row row) const {
    std::vector<Symbol> labels(pairs_->alphabet.size() - 1);
    std::iota(labels.begin(), labels.end(), 1);
    std::vector<Range> before(labels.size(), {0, row});
    sorted_->psi.narrow(before, labels);
    BySymbol rows{};
    for (const Symbol label : labels) rows[second_[label]] += sorted_->psi.run(label).size();
    std::exclusive_scan(rows.begin(), rows.end(), rows.begin(), u64{0});
    for (const Symbol label : labels) rows[second_[label]] += before[label - 1].size();
    return rows;
  }

  void distribute(Chunk& chunk) const {
    chunk.labels.resize(chunk.rows.size());
    sorted_->psi.read_labels(chunk.rows.begin, chunk.labels);
    chunk.even.clear();
    chunk.odd.clear();
    BySymbol next = odd_rows_at(chunk.rows.begin);
    const Label* label = chunk.labels.data();
    const auto distribute_up_to = [&, labels = label, odd_labels = odd_labels_.data()](Row row) {
      for (const Label* const end = labels + (row - chunk.rows.begin); label != end; ++label) {
        if (*label != terminator) [[likely]]
          odd_labels[next[second_[*label]]++] = first_[*label];
      }
    };
    sorted_->samples.for_each(chunk.rows, [&](Row row, u64 number) {
      if (!pairs_->is_sample_odd[number]) return chunk.even.push_back({row, number, terminator});
      distribute_up_to(row);
      chunk.odd.push_back({next[second_[*label]], number, second_[*label]});
    });
    distribute_up_to(chunk.rows.end);
  }

  const PartialCsa* sorted_;
  const PairText* pairs_;
  /// The two symbols of each label of the pairs.
  std::array<u8, 256> first_{};
  std::array<u8, 256> second_{};
  Buffer<u8> odd_labels_;
};

}  // namespace

PartialCsa sort_by_pairs(TextSpool& text, bool keeps_text, const WholeText& whole, u64 spacing,
                         u64 block_capacity) {
  PartialCsa part{.text = text.held(), .psi = {}, .samples = {}, .spacing = spacing};
  const u64 size = part.text.size();
  whole.progress->expect(size * (cost::pairing + (size == whole.size() ? cost::encoding : 0)) +
                         size / 2 * (sorting_and_merging_cost + cost::merging + cost::decoding));
  PairText pairs(text, whole, spacing);
  if (!keeps_text) text.drop_text();

  const WholeText of_pairs{.alphabet = pairs.alphabet,
                           .ends = pairs.even.ends(),
                           .progress = whole.progress,
                           .sampled = &pairs.sampled,
                           .keeps_plain_bwt = true};
  PartialCsa sorted = sort_in_plain_blocks(pairs.even, of_pairs, spacing / 2, block_capacity);
  pairs.even.drop_text();
  sorted.text.end -= pairs.padded_count;

  const u64 odd_count = pairs.odd.held().size();
  const RowSet odd_rows = interleave_text(pairs.odd, pairs.odd.held(), sorted, of_pairs);
  pairs.odd.drop_text();

  EvenAndOddSuffixes suffixes(sorted, pairs);
  const u64 largest_sample = whole.size() / spacing;
  const auto samples =
      suffixes.sort_odd(odd_count, ceil_div(part.text.begin, spacing), largest_sample, *whole.progress);
  sorted.samples = {};
  const auto read_labels = [&](u64 first, std::span<Label> out) {
    odd_rows.read_interleaved(first, std::bind_front(&EvenAndOddSuffixes::read_even_labels, &suffixes),
                              std::bind_front(&EvenAndOddSuffixes::read_odd_labels, &suffixes), out);
  };
  for_each_task(3, 0, [&](u64 task) {
    if (task == 0) part.samples = merge_values(samples.first, samples.second, odd_rows, largest_sample);
    if (task == 1) {
      const auto starts =
          suffixes.find_starts(terminators_before(whole.ends, part.text.begin), whole.ends.size());
      part.starts = merge_values(starts.first, starts.second, odd_rows, whole.ends.size());
    }
    if (task == 2)
      part.psi = PartialPsi(whole.encode({suffixes.symbol_counts(whole.alphabet.size()), read_labels}));
  });
  return part;
}

}  // namespace psidx::detail
