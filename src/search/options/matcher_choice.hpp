#pragma once

#include <memory>
#include <vector>

#include "index/shard/collection.hpp"
#include "search/matcher/matcher.hpp"
#include "search/pattern/tolerance.hpp"

namespace psidx::detail {

/// The matcher that `options` ask for. Throws ArgumentError for options that do not suit the content.
std::unique_ptr<Matcher> matcher_for(const Collection& collection, const SearchOptions& options,
                                     const Spelling& spelling);

/// The same, but each pattern's last `clamp` letters must match.
std::unique_ptr<Matcher> matcher_for_primers(const Collection& collection, const SearchOptions& options,
                                             const Spelling& spelling, u64 clamp);

/// For counting up to `max_count`: matchers that each find all that the one before does, and of which the
/// last finds what `matcher_for` does. The first are cheap, and settle most patterns that repeat. There are
/// none if there is no such limit, under `best`, which has levels of its own, or for chosen sources.
std::vector<std::unique_ptr<Matcher>> count_levels_for(const Collection& collection,
                                                       const SearchOptions& options,
                                                       const Spelling& spelling);

/// Throws ArgumentError for options that cannot be, whatever the content.
Tolerance tolerance_of(const SearchOptions& options, u64 clamp = 0);

}  // namespace psidx::detail
