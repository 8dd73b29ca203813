#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "psidx/search/gel_plot.hpp"
#include "service/query.hpp"

namespace psidx::service {

/// `pcr --summary`: a row for each pair of primers and each source or record.
class PcrSummary {
 public:
  /// `group` is the column of those.
  static Columns columns(Column group);
  static void search(const Index& index, Grouping grouping, std::span<const PrimerPair> pairs,
                     const PcrOptions& options, const RowHandler& found);

  /// Takes note of rows that `search` made.
  void add(const Rows& rows);
  /// Gives each group a lane, for the products of all pairs. It comes before `add` for the same rows.
  void draw(const Rows& rows, const Column& group, GelPlot& gel) const;
  void end_batch(const Batch& batch);
  /// For each pair, how many groups have a product: "V4: 4,707 of 5,181".
  std::span<const std::string> notes() const { return notes_; }

 private:
  struct Tally {
    std::uint64_t amplified = 0;
    std::uint64_t groups = 0;
  };

  /// For the pairs of the present batch.
  std::vector<Tally> tallies_;
  std::vector<std::string> notes_;
};

}  // namespace psidx::service
