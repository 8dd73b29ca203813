#pragma once

#include <memory>

#include "base/progress_meter.hpp"
#include "build/sort/blocks/coded_block.hpp"

namespace psidx::detail {

/// The block's suffix array, by libdivsufsort. Advances `progress` by `units`, as the sort goes.
///
/// That library neither reports nor stops. So where someone watches, a long sort runs on a thread of its own,
/// and its progress is told by the clock. If the build is cancelled, that thread is left to finish its block,
/// and to free it.
Buffer<u32> sort_suffixes(const std::shared_ptr<const CodedBlock>& block, u64 units, ProgressMeter& progress);

}  // namespace psidx::detail
