#include "build/plan/build_plan.hpp"

#include <algorithm>
#include <functional>

#include "base/parallel.hpp"
#include "build/sort/blocks/sort_block.hpp"
#include "build/sort/pairs/pair_text.hpp"
#include "build/sort/parse/sorted_parse.hpp"

namespace psidx::detail {
namespace {

/// A block may fall short by a terminator's bytes, which must not leave a remainder for one more block.
u64 capacity_of_blocks(u64 size, u64 count) {
  return ceil_div(size, count) + CodedBlock::extras_per_string + 1;
}

u64 plain_blocks_at_once(u64 size, u64 threads) {
  return std::clamp<u64>(size / least_useful_block, 1, std::min(threads, most_blocks / 2));
}

/// libdivsufsort takes less time a symbol for a smaller block, but not so much less as a merge costs. Only
/// where threads force half the text to be merged anyway, a few more blocks pay.
u64 fastest_block_count(u64 size, u64 threads) {
  constexpr u64 few_blocks = 8;
  constexpr u64 least_size_to_divide = u64{1} << 24;
  const u64 at_once = plain_blocks_at_once(size, threads);
  const u64 wanted = at_once == 1 ? 1 : std::min(few_blocks, size / least_size_to_divide);
  return ceil_div(std::max({wanted, ceil_div(size, max_block_capacity), u64{1}}), at_once) * at_once;
}

/// The capacity that is fastest for a text of this coded size, or else the largest that fits in `room` and
/// keeps the time linear, or else 0.
u64 plain_block_capacity(u64 size, u64 symbol_count, double sample_bytes_per_row, u64 threads, double room) {
  const double sorted_bytes_per_row = PlainBwt::bytes_per_row(symbol_count) + sample_bytes_per_row;
  const u64 waiting = threads == 1 ? 1 : threads * jobs_per_thread;
  for (u64 count = fastest_block_count(size, threads);; count += plain_blocks_at_once(size, threads)) {
    const u64 capacity = capacity_of_blocks(size, count);
    const auto size_of = [&](u64 blocks) { return static_cast<double>(std::min(blocks * capacity, size)); };
    if (size_of(threads) * block_bytes_per_coded_byte + size_of(waiting) * sorted_bytes_per_row <= room)
      return capacity;
    if (count >= most_blocks || capacity <= least_useful_block) return 0;
  }
}

/// 0 where the text cannot be sorted by pairs.
u64 pair_block_capacity(const MemoryPlan& memory) {
  // Each string costs the pairs more than it costs the text.
  constexpr u64 least_mean_length = 32;
  const InputSizes& sizes = memory.sizes();
  const u64 symbols = sizes.counts.size();
  if (symbols > PairText::most_symbols || sizes.spacing < 2 ||
      sizes.new_size < least_mean_length * sizes.new_strings)
    return 0;
  const u64 size = sizes.new_size / 2 + sizes.new_strings * (1 + CodedBlock::extras_per_string);
  return plain_block_capacity(size, symbols * symbols, 2 * memory.block_sample_bytes(), memory.threads(),
                              memory.room_beside_pairs());
}

Round plan_round(const MemoryPlan& memory, const PartialCsa& sorted, u64 size_left) {
  constexpr u64 most_blocks_at_once = 16;
  const u64 least = memory.least_block_capacity();
  const auto room = static_cast<u64>(
      std::clamp(memory.room_for_round(sorted), static_cast<double>(least), static_cast<double>(max_size)));
  const u64 blocks = std::clamp<u64>(std::min(room, size_left) / least, 1,
                                     std::min<u64>(memory.threads(), most_blocks_at_once));
  const u64 rounds = ceil_div(size_left, std::min(room, blocks * max_block_capacity));
  return {blocks, capacity_of_blocks(size_left, rounds * blocks)};
}

}  // namespace

BuildPlan plan_build(const MemoryPlan& memory) {
  memory.check();
  const InputSizes& sizes = memory.sizes();
  const bool merges_indexes = sizes.finished_size > 0;
  // Each merge passes over all that went before, and each level of groups walks nearly all the text.
  BuildPlan plan{.spacing = sizes.spacing, .merge_fan_in = 16};
  // Blocks are only walked and thrown away, so where there is room they take the encoder that steps fastest.
  if (memory.surely_fits() && !merges_indexes) plan.interim_encoder = StrictRuns::Encoder::runs;

  SortingPlan& sorting = plan.sorting;
  const double room = memory.room_beside_plain_bwt();
  sorting.walking_memory = static_cast<u64>(std::max(room, 0.0));
  sorting.block_capacity = plain_block_capacity(memory.new_coded_size(), sizes.counts.size(),
                                                memory.block_sample_bytes(), memory.threads(), room);
  if (sorting.block_capacity > 0) {
    sorting.route = SortRoute::plain_blocks;
    // A text that is one block is never walked, so it is compressed at once.
    sorting.keeps_plain_bwt = merges_indexes || memory.new_coded_size() > sorting.block_capacity;
  } else {
    sorting.rounds = std::bind_front(plan_round, memory);
  }

  // A short text sorts in a moment as it is.
  constexpr u64 least_size_to_rewrite = u64{1} << 20;
  if (sizes.new_size < least_size_to_rewrite) return plan;
  if (const u64 capacity = pair_block_capacity(memory); capacity > 0) {
    sorting.route = SortRoute::pairs;
    sorting.block_capacity = capacity;
  }
  // Parsing has less to gain where pairs halve the sort anyway.
  const u64 fifths = sorting.route == SortRoute::pairs ? 2 : 3;
  sorting.parsing = plan_parsing(static_cast<u64>(memory.room_for_parsing()), sizes.new_size / 5 * fifths,
                                 sizes.counts.size(), memory.threads());
  sorting.parsing->has_room = std::bind_front(&MemoryPlan::has_room_for_new_psi, memory);
  return plan;
}

ParsingPlan plan_parsing(u64 memory, u64 most_to_sort, u64 symbol_count, unsigned threads) {
  const auto capacity_that_fits = [=](const ParseSize& parse) -> u64 {
    const u64 beside_blocks = SortedParse::bytes_beside_blocks(parse, symbol_count);
    const u64 after_blocks = SortedParse::bytes_for(parse, symbol_count) + sizeof(u32) * parse.phrases;
    if (std::max(beside_blocks, after_blocks) > memory) return 0;
    return plain_block_capacity(
        SortedParse::symbols_to_sort(parse) + parse.distinct * CodedBlock::extras_per_string,
        std::max<u64>(symbol_count, SortedParse::digit_base + 1), 1, threads,
        static_cast<double>(memory - beside_blocks));
  };
  const auto is_worthwhile = [=](const ParseSize& parse) {
    // Rows of the dictionary and places in the sequence are counted in 32 bits.
    constexpr u64 most_countable = (u64{1} << 32) - (u64{1} << 24);
    return SortedParse::symbols_to_sort(parse) <= most_to_sort &&
           std::max(parse.dictionary_bytes, parse.phrases) + parse.distinct <= most_countable &&
           capacity_that_fits(parse) > 0;
  };
  const auto block_capacity = [=](const ParseSize& parse, u64 size) {
    return std::min(capacity_that_fits(parse), capacity_of_blocks(size, fastest_block_count(size, threads)));
  };
  return {.is_worthwhile = is_worthwhile, .block_capacity = block_capacity};
}

}  // namespace psidx::detail
