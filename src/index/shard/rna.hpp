#pragma once

#include <vector>

#include "index/shard/shard.hpp"

namespace psidx::detail {

/// The first positions, in order, of those of `records` that were written with U and with no T. Their other
/// strand is written with U too.
std::vector<u64> starts_of_rna(const Shard& shard, std::vector<Range> records);

}  // namespace psidx::detail
