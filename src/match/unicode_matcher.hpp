#pragma once

/// Case and normal forms beyond ASCII, for `count` and `locate`.

#include <memory>

#include "match/matcher.hpp"
#include "shard/collection.hpp"

namespace psidx::detail {

/// Under `ignore_case` or `normalize`, takes over from `matcher` the patterns of text that are not all ASCII.
/// A search that allows differences stays with `matcher`, and under `normalize` it is an ArgumentError.
std::unique_ptr<Matcher> with_unicode(std::unique_ptr<Matcher> matcher, const Collection& collection,
                                      const SearchOptions& options);

/// The places of the patterns that have no hit, and would have one under `normalize`.
std::vector<u64> patterns_in_other_form(const Collection& collection,
                                        std::span<const std::string_view> patterns,
                                        const SearchOptions& options);

/// The places of the patterns that have letters whose case `ignore_case` does not overlook, because the
/// search allows differences.
std::vector<u64> patterns_folded_in_ascii_only(std::span<const std::string_view> patterns,
                                               const SearchOptions& options);

}  // namespace psidx::detail
