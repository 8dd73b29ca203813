#include "match/choice.hpp"

#include "match/exact_matcher.hpp"
#include "match/inexact_matcher.hpp"

namespace psidx::detail {

std::unique_ptr<Matcher> matcher_for(const Collection& collection, const SearchOptions& options) {
  if (options.mismatches > 0 || options.iupac ||
      (options.ignore_case && collection.content() == Content::text)) {
    return std::make_unique<InexactMatcher>(collection, options);
  }
  return std::make_unique<ExactMatcher>(options.strand);
}

}  // namespace psidx::detail
