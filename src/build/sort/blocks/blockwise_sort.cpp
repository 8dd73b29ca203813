#include "build/sort/blocks/blockwise_sort.hpp"

#include "base/available_memory.hpp"
#include "base/parallel.hpp"
#include "build/merge/merge_parts.hpp"
#include "build/sort/blocks/sort_block.hpp"

namespace psidx::detail {
namespace {

/// Cuts off the longest end of `rest` that fits in a block, or else its last position.
Range take_block(Range& rest, u64 capacity, std::span<const u64> ends) {
  const auto is_too_long = [&](u64 first) { return coded_size({first, rest.end}, ends) > capacity; };
  const u64 begin = first_failing({rest.begin, rest.end - 1}, is_too_long);
  return {begin, std::exchange(rest.end, begin)};
}

/// The rightmost block is merged into nothing, and may be all there is.
void forgo_first_merge(Range text, u64 block_capacity, const WholeText& whole) {
  whole.progress->forgo(take_block(text, block_capacity, whole.ends).size() * cost::merging);
}

/// Merges a block into what lies to its right, if anything does, and leaves it empty.
void merge_block(PartialCsa& block, PartialCsa& sorted, const TextSpool& text, const WholeText& whole) {
  PartialCsa taken = std::exchange(block, {});
  sorted = sorted.text.empty() ? std::move(taken) : prepend_block(taken, std::move(sorted), text, whole);
}

}  // namespace

u64 coded_size(Range positions, std::span<const u64> ends) {
  const u64 terminators = terminators_before(ends, positions.end) - terminators_before(ends, positions.begin);
  return positions.size() + terminators * CodedBlock::extras_per_string;
}

PartialCsa sort_in_plain_blocks(const TextSpool& text, const WholeText& whole, u64 spacing,
                                u64 block_capacity) {
  forgo_first_merge(text.held(), block_capacity, whole);
  PartialCsa sorted;
  Range rest = text.held();
  const auto choose_block = [&](PartialCsa& block) {
    if (rest.empty()) return false;
    block.text = take_block(rest, block_capacity, whole.ends);
    return true;
  };
  run_in_order<PartialCsa>(
      0, choose_block, [&](PartialCsa& block) { block = sort_block(text, block.text, whole, spacing); },
      [&](PartialCsa& block) { merge_block(block, sorted, text, whole); });
  return sorted;
}

PartialCsa sort_in_rounds(const TextSpool& text, const WholeText& whole, u64 spacing,
                          const RoundPlanner& plan) {
  PartialCsa sorted;
  for (Range rest = text.held(); !rest.empty();) {
    const Round round = plan(sorted, coded_size(rest, whole.ends));
    if (sorted.text.empty()) forgo_first_merge(text.held(), round.block_capacity, whole);
    std::vector<PartialCsa> blocks;
    while (blocks.size() < round.block_count && !rest.empty())
      blocks.emplace_back().text = take_block(rest, round.block_capacity, whole.ends);
    release_free_memory();
    for_each_task(blocks.size(), 0,
                  [&](u64 i) { blocks[i] = sort_block(text, blocks[i].text, whole, spacing); });
    for (PartialCsa& block : blocks) merge_block(block, sorted, text, whole);
  }
  return sorted;
}

}  // namespace psidx::detail
