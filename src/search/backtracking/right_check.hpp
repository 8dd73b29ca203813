#pragma once

#include <functional>
#include <vector>

#include "search/backtracking/search_plan.hpp"

namespace psidx::detail {

/// Rows at which the first `length` positions of a search's pattern match.
struct PartialMatch {
  RowRange rows;
  u32 search = 0;
  u32 length = 0;
  MismatchTally tally;
};

/// Reads on from partial matches by Ψ, and reports the rows at which the rest of the pattern obeys the rule.
///
/// Rows are sorted by what follows them. So a range sends only its first and last rows, and while these two
/// read the same, so does each row between them. Where they part, the rows between are halved and start
/// again. No row walks twice, and a hundred copies of a locus cost as much as two.
///
/// `rule_of` gives null for a search that is no longer wanted. Empties `matches`.
void check_right(const Csa& csa, std::vector<PartialMatch>& matches,
                 const std::function<const Rule*(u32 search)>& rule_of,
                 const std::function<void(const PartialMatch&)>& report);

}  // namespace psidx::detail
