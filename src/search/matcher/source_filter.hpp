#pragma once

#include <memory>

#include "search/matcher/matcher.hpp"

namespace psidx::detail {

/// The matches of `matcher` that lie in the chosen sources. To tell which do, it locates them all, but for
/// those of a shard that is chosen whole or not at all.
std::unique_ptr<Matcher> within_sources(const Collection& collection, const SourceChoice& sources,
                                        std::unique_ptr<Matcher> matcher);

}  // namespace psidx::detail
