#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace psidx {

/// The order in which runs are merged.
enum class TreeShape : std::uint8_t {
  hu_tucker,  ///< Long runs near the root: the least space, and the least time on average.
  balanced,   ///< Every run at depth ⌈lg ρ⌉ or one less.
};

namespace detail {

/// The binary tree over runs of these lengths: for each inner node, in preorder, how many runs lie under its
/// left child. No run is deeper than 5 lg ρ. Takes O(ρ log ρ) time, for fewer than 2^31 runs.
std::vector<std::uint32_t> plan_merges(std::span<const std::uint64_t> run_lengths, TreeShape shape);

}  // namespace detail
}  // namespace psidx
