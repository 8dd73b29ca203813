#include "build/sort/parse/sorted_parse.hpp"

#include "base/pipeline.hpp"
#include "build/parts/segments.hpp"
#include "build/sort/blocks/blockwise_sort.hpp"

namespace psidx::detail {
namespace {

constexpr u64 usual_digits = 4;

u64 common_suffix(std::string_view first, std::string_view second) {
  const u64 most = std::min(first.size(), second.size());
  u64 length = 0;
  while (length + sizeof(u64) <= most && load<u64>(first.data() + first.size() - length - sizeof(u64)) ==
                                             load<u64>(second.data() + second.size() - length - sizeof(u64)))
    length += sizeof(u64);
  while (length < most && first[first.size() - 1 - length] == second[second.size() - 1 - length]) ++length;
  return length;
}

/// The phrases' numbers in the parse, in the order of `SortedParse`.
std::vector<u32> order_backwards(const Parse& parse) {
  struct Entry {
    bool is_inner;
    u32 number;
    /// Its last bytes, the very last highest, which settle most comparisons.
    u64 ending;
  };
  std::vector<Entry> entries(parse.is_final.size());
  for (u32 number = 0; number < entries.size(); ++number) {
    const std::string_view phrase = parse.phrase(number);
    u64 ending = 0;
    for (const char byte : phrase.substr(phrase.size() - std::min(phrase.size(), sizeof ending)))
      ending = ending >> 8 | u64{static_cast<u8>(byte)} << 56;
    entries[number] = {!parse.is_final[number], number, ending};
  }
  std::ranges::sort(entries, [&](const Entry& left, const Entry& right) {
    if (left.is_inner != right.is_inner) return right.is_inner;
    if (left.ending != right.ending) return left.ending < right.ending;
    std::string_view first = parse.phrase(left.number);
    std::string_view second = parse.phrase(right.number);
    const u64 common = common_suffix(first, second);
    first.remove_suffix(common);
    second.remove_suffix(common);
    return !second.empty() &&
           (first.empty() || static_cast<u8>(first.back()) < static_cast<u8>(second.back()));
  });
  std::vector<u32> order(entries.size());
  std::ranges::transform(entries, order.begin(), &Entry::number);
  return order;
}

PartialCsa sort_auxiliary(const TextSpool& text, const Alphabet& alphabet, u64 spacing,
                          const SortedParse::BlockCapacity& block_capacity, ProgressMeter& progress) {
  const WholeText whole{
      .alphabet = alphabet, .ends = text.ends(), .progress = &progress, .keeps_plain_bwt = true};
  return sort_in_plain_blocks(text, whole, spacing, block_capacity(coded_size(text.held(), text.ends())));
}

/// The dictionary's suffix array, from one walk over it.
Buffer<SortedParse::Suffix> list_suffixes(const PartialCsa& part, std::span<const u64> ends,
                                          ProgressMeter& progress) {
  Buffer<SortedParse::Suffix> suffixes(part.text.size());
  const auto store_suffixes = [&](Lanes group) {
    WalkingLanes lanes(std::move(group), part, ends);
    std::vector<SortedParse::Suffix> reached(lanes.size());
    for (u64 lane = 0; lane < reached.size(); ++lane) {
      const u64 position = lanes.segment(lane).position;
      const u64 phrase = terminators_before(ends, position);
      reached[lane] = {static_cast<u32>(phrase), static_cast<u32>(ends[phrase] - position)};
    }
    while (lanes.step()) {
      const auto symbols = lanes.symbols();
      pipeline(
          lanes.size(), [&](u64 lane) { prefetch(suffixes.data() + lanes.row(lane)); },
          [&](u64 lane) {
            SortedParse::Suffix& suffix = reached[lane];
            ++suffix.length;
            if (symbols[lane] == terminator) suffix = {suffix.phrase - 1, 0};
            suffixes[lanes.row(lane)] = suffix;
          });
      progress.advance(lanes.size() * cost::walking);
    }
  };
  suffixes[part.last_row()] = {static_cast<u32>(ends.size() - 1), 0};
  for_each_lane_group(segments_to_walk(part), store_suffixes);
  return suffixes;
}

/// The places of the sequence, in the order of the text from each on. `ranks` has the phrases in sorted
/// order.
PackedInts sort_sequence(const SortedParse& sorted, std::span<const u32> sequence, const PackedInts& ranks,
                         const SortedParse::BlockCapacity& block_capacity, ProgressMeter& progress) {
  // Terminators sort in text order, so each occurrence of a final phrase gets a code of its own.
  std::vector<u32> codes(ranks.size());
  u64 code_count = 0;
  for (u64 rank = 0; rank < ranks.size(); ++rank) {
    const u64 phrase = ranks[rank];
    codes[phrase] = static_cast<u32>(code_count);
    const u32 count = sorted.phrases[phrase + 1].first_occurrence - sorted.phrases[phrase].first_occurrence;
    code_count += phrase < sorted.final_count ? count : 1;
  }
  std::string digits(1, '\0');
  for (u64 reach = SortedParse::digit_base; reach < code_count; reach *= SortedParse::digit_base)
    digits += '\0';

  TextSpool text(max_size, {});
  for (const u32 phrase : sequence) {
    u32 code = phrase < sorted.final_count ? codes[phrase]++ : codes[phrase];
    for (u64 i = digits.size(); i-- > 0; code /= SortedParse::digit_base)
      digits[i] = static_cast<char>(code % SortedParse::digit_base);
    text.append(digits);
  }
  text.end_string();
  const Alphabet alphabet(~std::bitset<256>() >> (256 - SortedParse::digit_base));
  return sort_auxiliary(text, alphabet, digits.size(), block_capacity, progress).samples.values;
}

/// What it takes to follow the sequence through the text.
struct PhraseInText {
  u32 length;
  /// The symbol that comes before the next phrase.
  Symbol label_of_next;
};

void list_occurrences(SortedParse& sorted, std::span<const u32> sequence,
                      std::span<const PhraseInText> phrases, const PackedInts& order, u64 position) {
  Buffer<SortedParse::Occurrence> in_text_order(sequence.size());
  sorted.occurrences.grow(sequence.size());
  sorted.keys.grow(sequence.size());
  std::vector<u32> next(phrases.size());
  for (u64 phrase = 0; phrase < next.size(); ++phrase) next[phrase] = sorted.phrases[phrase].first_occurrence;
  const auto list = [&](u64 place, u64 key) {
    const u32 index = next[sequence[place]]++;
    sorted.occurrences[index] = in_text_order[place];
    sorted.keys[index] = static_cast<u32>(key);
  };

  Symbol label = terminator;
  for (u64 place = 0; place < sequence.size(); ++place) {
    const PhraseInText phrase = phrases[sequence[place]];
    const bool is_final = sequence[place] < sorted.final_count;
    const u64 end = position + phrase.length;
    in_text_order[place] = {end, std::exchange(label, phrase.label_of_next)};
    position = is_final ? end + 1 : end - trigger_size;
    if (is_final) list(place, place);
  }
  pipeline(
      order.size(),
      [&](u64 rank) {
        prefetch(sequence.data() + order[rank]);
        prefetch(in_text_order.data() + order[rank]);
      },
      [&](u64 rank) {
        const u64 following = order[rank];
        if (following > 0 && sequence[following - 1] >= sorted.final_count) list(following - 1, rank);
      });
}

/// The dictionary's plain BWT, the tables of its phrases, and so many more bytes for each row.
u64 bytes_of_dictionary(const ParseSize& size, u64 symbol_count, double more_per_row) {
  constexpr u64 bytes_per_distinct_phrase = 64;
  const auto rows = static_cast<double>(size.dictionary_bytes + size.distinct);
  return static_cast<u64>(rows * (PlainBwt::bytes_per_row(symbol_count) + more_per_row)) +
         bytes_per_distinct_phrase * size.distinct;
}

}  // namespace

SortedParse::SortedParse(Parse parse, u64 first_position, const WholeText& whole,
                         const BlockCapacity& block_capacity) {
  const std::vector<u32> order = order_backwards(parse);
  std::vector<u32> new_numbers(order.size());
  std::vector<PhraseInText> in_text(order.size());
  phrases.grow(order.size() + 1);
  TextSpool dictionary(max_size, {});
  for (u32 number = 0; number < order.size(); ++number) {
    const std::string_view phrase = parse.phrase(order[number]);
    const bool is_final = parse.is_final[order[number]];
    new_numbers[order[number]] = number;
    in_text[number] = {
        static_cast<u32>(phrase.size()),
        is_final ? terminator : whole.alphabet.symbol(phrase[phrase.size() - trigger_size - 1])};
    if (number > 0 && is_final == parse.is_final[order[number - 1]])
      phrases[number].shared = static_cast<u32>(common_suffix(parse.phrase(order[number - 1]), phrase) + 1);
    if (is_final) ++final_count;
    dictionary.append(phrase);
    dictionary.end_string();
  }
  const Buffer<u32> sequence = std::move(parse.sequence);
  parse = {};
  for (u32& phrase : sequence) {
    phrase = new_numbers[phrase];
    ++phrases[phrase + 1].first_occurrence;
  }
  for (u64 i = 1; i < phrases.size(); ++i) phrases[i].first_occurrence += phrases[i - 1].first_occurrence;

  constexpr u64 segment_length = 256;
  PartialCsa part =
      sort_auxiliary(dictionary, whole.alphabet, segment_length, block_capacity, *whole.progress);
  dictionary.drop_text();
  list_occurrences(*this, sequence, in_text,
                   sort_sequence(*this, sequence, part.starts.values, block_capacity, *whole.progress),
                   first_position);
  suffixes = list_suffixes(part, dictionary.ends(), *whole.progress);
  labels = std::move(part.psi);
}

u64 SortedParse::symbols_to_sort(const ParseSize& size) {
  return size.dictionary_bytes + size.distinct + usual_digits * size.phrases;
}

u64 SortedParse::bytes_for(const ParseSize& size, u64 symbol_count) {
  // Beside its key, the expansion gives each occurrence a phase.
  return bytes_of_dictionary(size, symbol_count, sizeof(Suffix)) +
         size.phrases * (sizeof(Occurrence) + sizeof(u32) + sizeof(u16));
}

u64 SortedParse::bytes_beside_blocks(const ParseSize& size, u64 symbol_count) {
  // The sequence has its peak while it is sorted, or else while its occurrences are listed.
  constexpr u64 most_bytes_per_phrase = 40;
  // The dictionary's text is gone, and so are the blocks, before its suffixes are listed.
  return bytes_of_dictionary(size, symbol_count, 1) + most_bytes_per_phrase * size.phrases;
}

}  // namespace psidx::detail
