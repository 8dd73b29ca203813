#pragma once

/// From finished indexes to parts, and from the part that is the whole text to a finished index.

#include "base/progress_meter.hpp"
#include "construction/part.hpp"
#include "csa/csa.hpp"

namespace psidx::detail {

/// An index that is to become the text from `position` on, and the strings from `first_string` on.
struct PlacedCsa {
  Csa csa;
  u64 position = 0;
  u64 first_string = 0;
};

/// Throws FormatError unless `csa` is consistent enough to be merged safely. One sequential pass.
void check_for_merging(const Csa& csa, const std::string& name);

/// Merges consecutive indexes, none of them empty, and then `last` unless it is empty, into one part sampled
/// at `spacing`. Lets go of each as soon as it can. Advances `progress` by about `merging_work`.
Part merge_indexes(std::span<PlacedCsa> indexes, Part last, const WholeText& whole, u64 spacing,
                   ProgressMeter& progress);
u64 merging_work(std::span<const PlacedCsa> indexes, u64 last_size, u64 spacing);

/// `part` is the whole text, sampled as it is to be stored.
Csa to_csa(Part part, const WholeText& whole);
Csa empty_csa(const WholeText& whole, u64 spacing);

}  // namespace psidx::detail
