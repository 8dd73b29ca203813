#pragma once

#include <functional>
#include <optional>

#include "build/parts/text_spool.hpp"
#include "build/parts/whole_text.hpp"

namespace psidx::detail {

/// A stretch's weight: the most bytes that a CodedBlock takes for it, but for rare letters' second bytes.
u64 weight_of(Range stretch, std::span<const u64> ends);

/// Sorts all the text that the spool holds, which is not empty, where there is room for a plain Ψ. Threads
/// sort blocks, and each block is merged, as soon as it can be, into what lies to its right.
Part sort_in_plain_blocks(const TextSpool& text, const WholeText& whole, u64 spacing, u64 block_weight);

/// Chooses the weight for `sort_in_plain_blocks`.
class PlainBlocks {
 public:
  PlainBlocks(u64 text_weight, u64 symbol_count, double sample_bytes_per_row, unsigned threads);

  /// The weight that is fastest, or else the largest that fits in `memory` and keeps the time linear.
  [[nodiscard]] std::optional<u64> weight_within(double memory) const;
  [[nodiscard]] u64 fastest_weight() const { return weight_for(fastest_count()); }

 private:
  /// The memory of the blocks that are under way at once.
  [[nodiscard]] double bytes_for(u64 block_weight) const;
  [[nodiscard]] u64 weight_for(u64 count) const;
  [[nodiscard]] u64 count_at_once() const;
  [[nodiscard]] u64 fastest_count() const;

  u64 text_weight_;
  double sorted_bytes_per_row_;
  u64 threads_;
};

/// Blocks that are sorted at the same time.
struct Round {
  u64 block_count = 1;
  /// The most that each may weigh.
  u64 block_weight = 1;
};

/// Plans the next round from what is sorted so far, which at first is empty, and the weight of the rest.
using RoundPlanner = std::function<Round(const Part& sorted, u64 weight_left)>;

/// The same where memory is short. Ψ stays compressed, so a merge is dear and blocks are as large as they can
/// be. No block is sorted while another is merged.
Part sort_in_rounds(const TextSpool& text, const WholeText& whole, u64 spacing, const RoundPlanner& plan);

/// What the progress should expect of either of those, for each position.
inline constexpr u64 sorting_and_merging_cost = cost::sorting + cost::merging;

}  // namespace psidx::detail
