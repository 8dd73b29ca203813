#pragma once

/// Case and normal forms beyond ASCII, for `count` and `locate`.

#include <memory>

#include "search/matcher/matcher.hpp"

namespace psidx::detail {

/// Takes over from `matcher`, which allows no difference, the patterns of text that may be written in other
/// cases or normal forms beyond ASCII.
std::unique_ptr<Matcher> with_unicode(std::unique_ptr<Matcher> matcher, const SearchOptions& options);

}  // namespace psidx::detail
