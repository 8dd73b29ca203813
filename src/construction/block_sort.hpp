#pragma once

#include "construction/part.hpp"
#include "construction/text_spool.hpp"

namespace psidx::detail {

/// The most coded bytes in a block, which leaves the 32-bit libdivsufsort a wide margin.
inline constexpr u64 max_block_capacity = u64{1} << 30;

/// Sorts the suffixes that start in `block` with one call of libdivsufsort, and samples them.
/// It takes 5.25 bytes for each byte of the `CodedBlock`, beside the samples.
Part sort_block(const TextSpool& text, Range block, const WholeText& whole, u64 spacing);

}  // namespace psidx::detail
