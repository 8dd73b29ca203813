/// Matchers that are made of others.
#pragma once

#include <functional>
#include <memory>

#include "search/matcher/matcher.hpp"

namespace psidx::detail {

/// The matches of two matchers that share none.
std::unique_ptr<Matcher> union_of(std::unique_ptr<Matcher> one, std::unique_ptr<Matcher> other);

/// Gives `usual` the patterns for which `is_usual` holds, and `other` the rest.
std::unique_ptr<Matcher> either_of(std::function<bool(std::string_view pattern)> is_usual,
                                   std::unique_ptr<Matcher> usual, std::unique_ptr<Matcher> other);

/// For each pattern, the matches of the first of `levels` that has any in the whole collection. Most reads
/// are settled by the first few, which are the cheapest.
std::unique_ptr<Matcher> first_to_match(const Collection& collection,
                                        std::vector<std::unique_ptr<Matcher>> levels);

}  // namespace psidx::detail
