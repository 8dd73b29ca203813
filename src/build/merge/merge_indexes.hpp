#pragma once

/// From finished indexes to parts, and from the part that is the whole text to a finished index.

#include "build/merge/kept_rows.hpp"
#include "store/stored_file.hpp"

namespace psidx::detail {

/// An index whose selected strings are to become the text from `position` on, and the strings from
/// `first_string` on.
struct PlacedCsa {
  Csa csa;
  KeptRows selection;
  u64 position = 0;
  u64 first_string = 0;
};

/// Throws FormatError unless the file is whole, and its `csa` is consistent enough to be merged safely. It
/// takes two sequential passes, which together advance the progress by about the size of the text.
void check_for_merging(const StoredFile& file, const Csa& csa, ProgressMeter& progress);

/// Merges consecutive indexes, none of them empty, and then `last` unless it is empty, into one part. That is
/// sampled at `spacing`, unless there was nothing to merge. More than `fan_in` go in groups.
/// Each index is freed as soon as it can be.
PartialCsa merge_indexes(std::span<PlacedCsa> indexes, PartialCsa last, const WholeText& whole, u64 spacing,
                         u64 fan_in);
/// About how far that advances the progress, but for encoding the whole text.
u64 merging_cost(std::span<const PlacedCsa> indexes, u64 last_size, u64 spacing, u64 fan_in);

/// `part` is the whole text, sampled as it is to be stored, and `psi` is its Ψ.
Csa to_csa(PartialCsa part, StrictRuns psi, const WholeText& whole);
Csa empty_csa(const WholeText& whole, u64 spacing);

}  // namespace psidx::detail
