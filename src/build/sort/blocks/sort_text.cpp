#include "build/sort/blocks/sort_text.hpp"

#include "base/available_memory.hpp"
#include "base/parallel.hpp"
#include "build/merge/merge_parts.hpp"
#include "build/sort/blocks/block_sort.hpp"
#include "build/sort/blocks/coded_block.hpp"

namespace psidx::detail {
namespace {

/// Each merge is a pass over all that is sorted, so blocks are few enough to keep the time linear.
constexpr u64 most_plain_blocks = 64;
constexpr u64 least_plain_weight = u64{1} << 18;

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

/// The rightmost block is merged into nothing, and may be all there is.
void forgo_first_merge(const TextSpool& text, u64 block_weight, const WholeText& whole) {
  whole.progress->forgo(last_block(text.held(), block_weight, whole.ends).size() * cost::merging);
}

/// Merges a block into what lies to its right, if anything does, and leaves it empty.
void merge_block(Part& block, Part& sorted, const TextSpool& text, const WholeText& whole) {
  Part taken = std::exchange(block, {});
  sorted = sorted.text.empty() ? std::move(taken) : prepend_block(taken, std::move(sorted), text, whole);
}

}  // namespace

u64 weight_of(Range stretch, std::span<const u64> ends) {
  const u64 terminators = terminators_before(ends, stretch.end) - terminators_before(ends, stretch.begin);
  return stretch.size() + terminators * CodedBlock::extras_per_string;
}

Part sort_in_plain_blocks(const TextSpool& text, const WholeText& whole, u64 spacing, u64 block_weight) {
  forgo_first_merge(text, block_weight, whole);
  Part sorted;
  Range rest = text.held();
  const auto choose_block = [&](Part& block) {
    if (rest.empty()) return false;
    block.text = last_block(rest, block_weight, whole.ends);
    rest.end = block.text.begin;
    return true;
  };
  run_in_order<Part>(
      0, choose_block, [&](Part& block) { block = sort_block(text, block.text, whole, spacing); },
      [&](Part& block) { merge_block(block, sorted, text, whole); });
  return sorted;
}

PlainBlocks::PlainBlocks(u64 text_weight, u64 symbol_count, double sample_bytes_per_row, unsigned threads)
    : text_weight_(text_weight),
      sorted_bytes_per_row_(PlainPsi::bytes_per_row(symbol_count) + sample_bytes_per_row),
      threads_(threads) {}

u64 PlainBlocks::weight_for(u64 count) const {
  // The blocks leave no sliver, though each may fall short by a terminator's weight.
  return ceil_div(text_weight_, count) + CodedBlock::extras_per_string + 1;
}

u64 PlainBlocks::count_at_once() const {
  return std::clamp<u64>(text_weight_ / least_plain_weight, 1, std::min(threads_, most_plain_blocks / 2));
}

/// libdivsufsort takes less time a symbol for a smaller block, but not so much less as a merge costs. Only
/// where threads force half the text to be merged anyway, a few more blocks pay.
u64 PlainBlocks::fastest_count() const {
  constexpr u64 few_blocks = 8;
  constexpr u64 least_weight_to_divide = u64{1} << 24;
  const u64 wanted = count_at_once() == 1 ? 1 : std::min(few_blocks, text_weight_ / least_weight_to_divide);
  const u64 count = std::max({wanted, ceil_div(text_weight_, max_block_capacity), u64{1}});
  return ceil_div(count, count_at_once()) * count_at_once();
}

double PlainBlocks::bytes_for(u64 block_weight) const {
  const auto weight_of_blocks = [&](u64 count) {
    return static_cast<double>(std::min(count * block_weight, text_weight_));
  };
  return weight_of_blocks(threads_) * block_bytes_per_weight +
         weight_of_blocks(threads_ == 1 ? 1 : threads_ * jobs_per_thread) * sorted_bytes_per_row_;
}

std::optional<u64> PlainBlocks::weight_within(double memory) const {
  for (u64 count = fastest_count();; count += count_at_once()) {
    const u64 weight = weight_for(count);
    if (bytes_for(weight) <= memory) return weight;
    if (count >= most_plain_blocks || weight <= least_plain_weight) return std::nullopt;
  }
}

Part sort_in_rounds(const TextSpool& text, const WholeText& whole, u64 spacing, const RoundPlanner& plan) {
  Part sorted;
  for (Range rest = text.held(); !rest.empty();) {
    const Round round = plan(sorted, weight_of(rest, whole.ends));
    if (sorted.text.empty()) forgo_first_merge(text, round.block_weight, whole);
    std::vector<Part> blocks;
    while (blocks.size() < round.block_count && !rest.empty()) {
      blocks.emplace_back().text = last_block(rest, round.block_weight, whole.ends);
      rest.end = blocks.back().text.begin;
    }
    release_free_memory();
    for_each_task(blocks.size(), 0,
                  [&](u64 i) { blocks[i] = sort_block(text, blocks[i].text, whole, spacing); });
    for (Part& block : blocks) merge_block(block, sorted, text, whole);
  }
  return sorted;
}

}  // namespace psidx::detail
