#include "construction/sort_text.hpp"

#include "base/available_memory.hpp"
#include "base/parallel.hpp"
#include "construction/block_sort.hpp"
#include "construction/coded_block.hpp"
#include "construction/merge_parts.hpp"

namespace psidx::detail {
namespace {

/// The longest end of `rest` that weighs no more than `weight`, or else its last position.
Range last_block(Range rest, u64 weight, std::span<const u64> ends) {
  Range begins{rest.begin, rest.end - 1};
  while (!begins.empty()) {
    const u64 middle = begins.begin + begins.size() / 2;
    if (weight_of({middle, rest.end}, ends) <= weight) {
      begins.end = middle;
    } else {
      begins.begin = middle + 1;
    }
  }
  return {begins.begin, rest.end};
}

}  // namespace

u64 weight_of(Range stretch, std::span<const u64> ends) {
  const u64 terminators = terminators_before(ends, stretch.end) - terminators_before(ends, stretch.begin);
  return stretch.size() + terminators * CodedBlock::extras_per_string;
}

Part sort_text(const TextSpool& text, const WholeText& whole, u64 spacing, const RoundPlanner& plan,
               ProgressMeter& progress) {
  Part sorted;
  for (Range rest = text.held(); !rest.empty();) {
    const Round round = plan(sorted, weight_of(rest, whole.ends));
    std::vector<Part> blocks;
    while (blocks.size() < round.block_count && !rest.empty()) {
      blocks.emplace_back().text = last_block(rest, round.block_weight, whole.ends);
      rest.end = blocks.back().text.begin;
    }
    release_free_memory();
    for_each_task(blocks.size(), 0, [&](u64 i) {
      blocks[i] = sort_block(text, blocks[i].text, whole, spacing);
      progress.advance(blocks[i].text.size() * (progress_per_symbol - 1));
    });
    for (Part& block : blocks) {
      if (sorted.text.empty()) {
        progress.advance(block.text.size());
        sorted = std::move(block);
      } else {
        sorted = merge_parts(sorted, block, whole, progress);
      }
      block = {};
    }
  }
  return sorted;
}

}  // namespace psidx::detail
