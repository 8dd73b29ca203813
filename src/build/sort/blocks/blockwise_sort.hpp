#pragma once

/// Blockwise suffix sorting: Ferragina, Gagie and Manzini, "Lightweight Data Indexing and Compression in
/// External Memory" (2012); Kärkkäinen, Kempa and Puglisi, "Parallel External Memory Suffix Sorting" (2015).
///
/// Blocks are cut from right to left. Each is rewritten so that its suffixes sort as in the whole text
/// (`CodedBlock`), sorted (`sort_block`), and merged into the part to its right (`prepend_block`).

#include <functional>

#include "build/parts/whole_text.hpp"

namespace psidx::detail {

/// The most bytes that a CodedBlock takes for these positions, but for rare letters' second bytes.
u64 coded_size(Range positions, std::span<const u64> ends);

/// Sorts all the text that the spool holds, which is not empty, where there is room for a plain BWT. Threads
/// sort blocks, and each block is merged, as soon as it can be, into what lies to its right.
PartialCsa sort_in_plain_blocks(const TextSpool& text, const WholeText& whole, u64 spacing,
                                u64 block_capacity);

/// Blocks that are sorted at the same time.
struct Round {
  u64 block_count = 1;
  /// The most coded bytes in each.
  u64 block_capacity = 1;
};

/// Plans the next round from what is sorted so far, which at first is empty, and the coded size of the rest.
using RoundPlanner = std::function<Round(const PartialCsa& sorted, u64 size_left)>;

/// The same where memory is short. Ψ stays compressed, so a merge is dear and blocks are as large as they can
/// be. No block is sorted while another is merged.
PartialCsa sort_in_rounds(const TextSpool& text, const WholeText& whole, u64 spacing,
                          const RoundPlanner& plan);

/// What the progress should expect of either of those, for each position.
inline constexpr u64 sorting_and_merging_cost = cost::sorting + cost::merging;

}  // namespace psidx::detail
