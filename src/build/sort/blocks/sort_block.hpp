#pragma once

#include "build/parts/whole_text.hpp"
#include "build/sort/blocks/coded_block.hpp"

namespace psidx::detail {

/// The most coded bytes in a block, which leaves the 32-bit libdivsufsort a wide margin.
inline constexpr u64 max_block_capacity = u64{1} << 30;

/// The coded bytes, second bytes included, with their cells and their suffix array.
inline constexpr double block_bytes_per_coded_byte = 5.25 * (1 + 1.0 / CodedBlock::symbols_per_second_byte);

/// Sorts the suffixes that start in `block` with one call of libdivsufsort, and samples them.
PartialCsa sort_block(const TextSpool& text, Range block, const WholeText& whole, u64 spacing);

}  // namespace psidx::detail
