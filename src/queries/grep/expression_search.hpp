#pragma once

/// Searching the index for an expression itself, where it has no literal worth looking up.
///
/// The search goes left from the expression's end, and branches on each symbol that the automaton takes
/// (Baeza-Yates and Gonnet, JACM 1996). Its time follows the distinct strings that it passes through, which
/// for a run of narrow classes such as `[0-9a-f]{16}` are far fewer than the symbols of the text.

#include <optional>
#include <vector>

#include "index/shard/collection.hpp"
#include "queries/grep/expression.hpp"

namespace psidx::detail {

/// Both in steps of Ψ⁻¹.
struct SearchBudget {
  /// What another way would cost.
  double total = 0;
  /// What each row that is found will cost later.
  double hit = 0;
};

/// For each shard that is searched, rows of which one at least lies within each match.
using RowsByShard = std::vector<std::vector<RowRange>>;

/// Gives nothing if the search would pass its budget. Mostly it learns that from a small sample of the rows.
std::optional<RowsByShard> search_expression(const Collection& collection, const Expression& expression,
                                             SearchBudget budget, unsigned threads);

}  // namespace psidx::detail
