#pragma once

#include <memory>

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

/// Throws ArgumentError for options that cannot be, whatever the content.
Tolerance tolerance_of(const SearchOptions& options, u64 clamp = 0);

}  // namespace psidx::detail
