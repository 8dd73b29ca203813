#pragma once

#include <memory>

#include "match/matcher.hpp"
#include "match/spelling.hpp"
#include "shard/collection.hpp"

namespace psidx::detail {

/// The matcher that `options` ask for. Throws ArgumentError for options that do not suit the content.
std::unique_ptr<Matcher> matcher_for(const Collection& collection, const SearchOptions& options,
                                     const Spelling& spelling);

}  // namespace psidx::detail
