#pragma once

#include <optional>
#include <vector>

#include "base/progress_meter.hpp"
#include "index/csa/csa.hpp"
#include "queries/windows/bit_trie.hpp"

namespace psidx::detail {

/// The rows, cut into groups whose suffixes share their first K symbols: a bit a row, which is set where the
/// LCP is below K.
///
/// The groups of each depth come from those of the depth before, by backward search (Beller, Gog, Ohlebusch
/// and Schnattinger, "Computing the longest common prefix array based on the Burrows-Wheeler transform",
/// 2013). Only a group with a new end is extended, so the time follows the number of groups, whatever K is
/// and however long the repeats are. Neither the text nor a position is needed.
///
/// Space: three bits a row while it is made, and then one.
class WindowGroups {
 public:
  /// Works on the threads of the enclosing `ThreadLimit`, and with Ψ's table if it is unpacked.
  WindowGroups(const Csa& csa, u64 length, ProgressMeter& progress);

  void prefetch(Row row) const { bounds_.prefetch(row); }
  [[nodiscard]] RowRange group_of(Row row) const {
    row = std::min(row, last_row_);
    return {bounds_.previous(row), bounds_.next(row + 1)};
  }
  /// The groups of two rows or more, unless they have more than so many rows in all.
  [[nodiscard]] std::optional<std::vector<RowRange>> repeated(u64 most_rows) const;

 private:
  Row last_row_;
  /// The first row of each group, and the number of rows.
  BitTrie bounds_;
};

}  // namespace psidx::detail
