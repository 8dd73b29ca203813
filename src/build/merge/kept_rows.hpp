#pragma once

/// Leaving strings out of a finished index. This is merging in reverse: the other suffixes keep their order,
/// so it is enough to find the rows of those strings, by walking them, and to filter the labels.

#include <optional>

#include "build/parts/whole_text.hpp"
#include "index/csa/csa.hpp"

namespace psidx::detail {

/// The strings of a Csa that go into a new index, and their rows. Space: a `RowSet`, unless they are all.
class KeptRows {
 public:
  /// `kept` holds ranges of strings, which ascend and are not empty. `csa` has passed `check_for_merging`.
  KeptRows(const Csa& csa, std::span<const Range> kept, ProgressMeter& progress);

  [[nodiscard]] bool is_all() const { return !dropped_rows_; }
  /// How often each symbol of the Csa occurs in the strings.
  [[nodiscard]] std::span<const u64> counts() const { return counts_; }
  [[nodiscard]] u64 size() const { return intervals_.back().text.end; }

  /// Where the strings lie once they are put end to end from `position` on.
  [[nodiscard]] std::vector<TextInterval> intervals(u64 position) const;
  /// The labels of the rows that are kept, from the `first` of those on.
  void read_labels(const StrictRuns& psi, u64 first, std::span<Label> out) const;
  /// Each gives a number among those that are kept, or nothing for one that is not.
  [[nodiscard]] PSIDX_INLINE std::optional<Row> new_row(Row row) const {
    if (!dropped_rows_) return row;
    if (dropped_rows_->contains(row)) return std::nullopt;
    return row - dropped_rows_->rank(row);
  }
  [[nodiscard]] std::optional<u64> new_string(u64 string) const;

 private:
  void drop(const Csa& csa, std::span<const TextInterval> dropped, ProgressMeter& progress);

  std::vector<Range> kept_;
  std::vector<TextInterval> intervals_;
  std::vector<u64> counts_;
  std::optional<RowSet> dropped_rows_;
};

/// The positions of consecutive strings, terminators included.
inline Range positions_of(const Csa& csa, Range strings) {
  return {csa.string(strings.begin).begin, csa.string(strings.end - 1).end + 1};
}

}  // namespace psidx::detail
