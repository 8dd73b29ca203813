#include "match/choice.hpp"

#include "match/exact_matcher.hpp"
#include "match/inexact_matcher.hpp"

namespace psidx::detail {

std::unique_ptr<Matcher> matcher_for(const Collection& collection, const SearchOptions& options,
                                     const Spelling& spelling) {
  if (options.iupac && collection.content() == Content::text) {
    collection.refuse("IUPAC codes are for DNA and protein, and this index holds text");
  }
  if (options.mismatches > 0 || !spelling.is_literal()) {
    return std::make_unique<InexactMatcher>(options, spelling);
  }
  return std::make_unique<ExactMatcher>(options.strand);
}

}  // namespace psidx::detail
