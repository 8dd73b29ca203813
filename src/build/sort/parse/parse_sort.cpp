#include "build/sort/parse/parse_sort.hpp"

#include <atomic>

#include "base/available_memory.hpp"
#include "base/parallel.hpp"
#include "build/sort/blocks/blockwise_sort.hpp"
#include "build/sort/parse/run_length_bwt.hpp"
#include "build/sort/parse/sorted_parse.hpp"

namespace psidx::detail {
namespace {

/// What each of the two passes over a sorted parse costs, for each row of the dictionary and of the text.
constexpr u64 cost_per_dictionary_row = 10;
constexpr u64 cost_per_text_row = 2;
/// A stretch of one label takes two bytes in `RunLengthBwt`. In run blocks it takes at most four, and brings
/// its block at most one count of three. The encoder takes another layout only if that is about as small.
constexpr u64 most_psi_bytes_per_label_byte = 4;

/// The suffixes of the text that start with one suffix of the dictionary. They have consecutive rows.
struct Group {
  /// The dictionary's rows that hold that suffix, one for each phrase that ends with it.
  Range rows;
  Range occurrences;
  u32 length;
};

/// An occurrence whose row in its group is wanted.
struct Pick {
  u32 key;
  u32 occurrence;
  u32 offset = 0;
  Label label = 0;
};

/// Goes through the suffixes of the text in sorted order, a chunk of the dictionary's rows at a time.
class ParseExpansion {
 public:
  ParseExpansion(const SortedParse& parse, u64 text_size, const WholeText& whole)
      : parse_(&parse), whole_(&whole), text_size_(text_size) {}

  /// Fills in `labels`, and finds where strings start. Gives up once the labels' bytes do not fit.
  std::optional<RowValues> find_labels(RunLengthBwt& labels, const std::function<bool(u64)>& do_bytes_fit) {
    RowValues::Builder starts(text_size_, whole_->ends.size());
    std::atomic<bool> fits = true;
    const auto work = [&](Chunk& chunk) {
      if (!fits) return;
      std::vector<Label> before(chunk.rows.size());
      parse_->labels.read_labels(chunk.rows.begin, before);
      for_each_group(chunk, [&](const Group& group) {
        add_labels(group, std::span(before).subspan(group.rows.begin - chunk.rows.begin, group.rows.size()),
                   chunk);
      });
    };
    in_chunks(starts, work, [&](Chunk& chunk) {
      if (fits) labels.append(std::exchange(chunk.labels, {}));
      fits = do_bytes_fit(labels.bytes());
    });
    return fits ? std::optional(std::move(starts).finish()) : std::nullopt;
  }

  /// A suffix is sampled if its length and its occurrence's end leave the same remainder, their phase.
  RowValues find_samples(u64 spacing) {
    const Buffer<u16> phases(parse_->occurrences.size());
    for (u64 i = 0; i < phases.size(); ++i)
      phases[i] = static_cast<u16>(parse_->occurrences[i].end % spacing);
    RowValues::Builder samples(text_size_, whole_->size() / spacing);
    const auto work = [&](Chunk& chunk) {
      for_each_group(chunk, [&](const Group& group) {
        const auto phase = static_cast<u16>(group.length % static_cast<u32>(spacing));
        const u16* const end = phases.data() + group.occurrences.end;
        for (const u16* next = phases.data() + group.occurrences.begin;
             (next = std::find(next, end, phase)) != end; ++next)
          pick(static_cast<u64>(next - phases.data()), 0, chunk);
        place(group, chunk.picks);
        for (const Pick& sample : chunk.picks)
          chunk.values.emplace_back(chunk.size + sample.offset, position_of(sample, group) / spacing);
      });
    };
    in_chunks(samples, work, [](Chunk& /*chunk*/) {});
    return std::move(samples).finish();
  }

 private:
  struct Chunk {
    /// Whole groups of the dictionary's rows, and how many rows of the text those passed so far stand for.
    Range rows;
    u64 size = 0;
    RunLengthBwt::Piece labels = {};
    /// Rows of the text, counted from the chunk's first, each with a value.
    std::vector<std::pair<Row, u64>> values = {};
    /// Those of the current group.
    std::vector<Pick> picks = {};
  };

  [[nodiscard]] bool continues_group(Row row) const {
    const auto& suffixes = parse_->suffixes;
    return row < suffixes.size() && suffixes[row].length < parse_->phrases[suffixes[row].phrase].shared;
  }
  [[nodiscard]] Range occurrences_of(Range rows) const {
    const u32 phrase = parse_->suffixes[rows.begin].phrase;
    return {parse_->phrases[phrase].first_occurrence, parse_->phrases[phrase + rows.size()].first_occurrence};
  }
  [[nodiscard]] u64 position_of(const Pick& picked, const Group& group) const {
    return parse_->occurrences[picked.occurrence].end - group.length;
  }
  void pick(u64 occurrence, Label label, Chunk& chunk) const {
    chunk.picks.push_back({parse_->keys[occurrence], static_cast<u32>(occurrence), 0, label});
  }

  /// Calls `work` for chunks in parallel. Then, in order, hands their values to `found`, and calls `take`.
  template <class Work, class Take>
  void in_chunks(RowValues::Builder& found, Work work, Take take) const {
    constexpr u64 text_rows_at_once = u64{1} << 18;
    const u64 row_count = parse_->suffixes.size();
    const u64 rows_at_once = std::min<u64>(text_rows_at_once * row_count / text_size_ + 1, u64{1} << 15);
    Row next = 0;
    Row text_row = 0;
    const auto prepare = [&](Chunk& chunk) {
      chunk = {.rows = {next, std::min(next + rows_at_once, row_count)}};
      while (continues_group(chunk.rows.end)) ++chunk.rows.end;
      next = chunk.rows.end;
      return !chunk.rows.empty();
    };
    run_in_order<Chunk>(0, prepare, work, [&](Chunk& chunk) {
      for (const auto& [row, value] : chunk.values) found.push_back(text_row + row, value);
      text_row += chunk.size;
      take(chunk);
    });
  }

  template <class Visit>
  void for_each_group(Chunk& chunk, Visit visit) const {
    constexpr u64 prefetch_distance = 16;
    const auto& suffixes = parse_->suffixes;
    for (Row row = chunk.rows.begin; row < chunk.rows.end;) {
      prefetch(&parse_->phrases[suffixes[std::min(row + prefetch_distance, chunk.rows.end - 1)].phrase]);
      const Row first = row++;
      while (continues_group(row)) ++row;
      const auto [phrase, length] = suffixes[first];
      // A suffix within a phrase's last trigger belongs to the next phrase.
      if (length <= trigger_size && phrase >= parse_->final_count) continue;
      const Group group{{first, row}, occurrences_of({first, row}), length};
      chunk.picks.clear();
      visit(group);
      chunk.size += group.occurrences.size();
    }
    whole_->progress->advance(chunk.rows.size() * cost_per_dictionary_row + chunk.size * cost_per_text_row);
  }

  /// Most of a group has one label, so only the rest is placed, and that label fills the gaps.
  void add_labels(const Group& group, std::span<const Label> before, Chunk& chunk) const {
    const auto occurrences_at = [&](u64 i) {
      return occurrences_of({group.rows.begin + i, group.rows.begin + i + 1});
    };
    u64 largest = 0;
    for (u64 i = 1; i < before.size(); ++i) {
      if (occurrences_at(i).size() > occurrences_at(largest).size()) largest = i;
    }
    const Label usual = before[largest];
    for (u64 i = 0; i < before.size(); ++i) {
      if (before[i] == usual && usual != terminator) continue;
      const Range occurrences = occurrences_at(i);
      for (u64 j = occurrences.begin; j < occurrences.end; ++j)
        pick(j, before[i] != terminator ? before[i] : static_cast<Label>(parse_->occurrences[j].label),
             chunk);
    }
    place(group, chunk.picks);
    u64 filled = 0;
    for (const Pick& other : chunk.picks) {
      chunk.labels.push_back(usual, other.offset - std::exchange(filled, other.offset + 1));
      chunk.labels.push_back(other.label, 1);
      if (other.label == terminator)
        chunk.values.emplace_back(chunk.size + other.offset,
                                  terminators_before(whole_->ends, position_of(other, group)));
    }
    chunk.labels.push_back(usual, group.occurrences.size() - filled);
  }

  /// Sorts the picks, and finds the offset of each: how many of the group's keys are smaller.
  void place(const Group& group, std::span<Pick> picks) const {
    if (picks.empty()) return;
    if (group.rows.size() == 1) {
      for (Pick& one : picks) one.offset = static_cast<u32>(one.occurrence - group.occurrences.begin);
      return;
    }
    std::ranges::sort(picks, {}, &Pick::key);
    // Each phrase's keys ascend, so they are counted a stretch between two picks at a time.
    const u32* const end = parse_->keys.data() + group.occurrences.end;
    for (const u32* key = parse_->keys.data() + group.occurrences.begin; key != end;) {
      const auto above = std::ranges::upper_bound(picks, *key, {}, &Pick::key);
      const u32 low = above == picks.begin() ? 0 : std::prev(above)->key;
      const u32 high = above == picks.end() ? ~u32{0} : above->key;
      const u32* const first = key;
      key = std::find_if(key, end, [&](u32 other) { return other - low >= high - low; });
      if (above != picks.end()) above->offset += static_cast<u32>(key - first);
    }
    for (u64 i = 1; i < picks.size(); ++i) picks[i].offset += picks[i - 1].offset;
  }

  const SortedParse* parse_;
  const WholeText* whole_;
  u64 text_size_;
};

u64 cost_of_parsing(const ParseSize& size, u64 text_size, const WholeText& whole) {
  return SortedParse::symbols_to_sort(size) * sorting_and_merging_cost +
         size.dictionary_bytes * (cost::walking + 2 * cost_per_dictionary_row) +
         text_size * (cost::scanning + cost::parsing + 2 * cost_per_text_row +
                      (text_size == whole.size() ? cost::encoding : 0));
}

}  // namespace

std::optional<PartialCsa> sort_by_parsing(TextSpool& text, bool keeps_text, const WholeText& whole,
                                          const ParsingPlan& plan,
                                          const std::function<u64(const StrictRuns&)>& spacing_for) {
  const Range positions = text.held();
  const auto estimate = estimate_parse(text, plan.phrase_length, plan.is_worthwhile, *whole.progress);
  if (!estimate) return std::nullopt;
  // The estimate's scan is a far larger share of a parse than of the sort that was expected.
  const u64 spent = positions.size() * cost::scanning;
  whole.progress->expect(spent + cost_of_parsing(*estimate, positions.size(), whole));
  whole.progress->advance(spent);
  auto parse = parse_text(text, plan.phrase_length, plan.is_worthwhile, *whole.progress);
  if (!parse) return std::nullopt;

  const ParseSize size = parse->size();
  const auto do_labels_fit = [&](u64 bytes) {
    return plan.has_room(most_psi_bytes_per_label_byte * bytes,
                         SortedParse::bytes_for(size, whole.alphabet.size()) + bytes);
  };
  // The labels take under three bytes each at the very worst, and usually next to nothing.
  if (!keeps_text && do_labels_fit(3 * positions.size() + 16)) text.drop_text();
  const SortedParse sorted(std::move(*parse), positions.begin, whole,
                           std::bind_front(plan.block_capacity, size));
  release_free_memory();

  ParseExpansion expansion(sorted, positions.size(), whole);
  RunLengthBwt labels(whole.alphabet.size());
  auto starts = expansion.find_labels(labels, do_labels_fit);
  if (!starts) return std::nullopt;
  const StrictRuns psi = whole.encode(labels.source());
  labels = RunLengthBwt(0);
  const u64 spacing = spacing_for(psi);
  return PartialCsa{.text = positions,
                    .psi = PartialPsi(psi),
                    .samples = expansion.find_samples(spacing),
                    .spacing = spacing,
                    .starts = std::move(*starts)};
}

}  // namespace psidx::detail
