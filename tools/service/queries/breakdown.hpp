#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "psidx/search/heat_map.hpp"
#include "service/query.hpp"

namespace psidx::service {

/// The options --by-source, --by-record and --matrix, for a query that has one value for each pattern.
///
/// Under any of them, its search gives the rows pattern, group, and then others, of which the last is the
/// value. They come in that order, and there are none for zeros. This turns them into a matrix, if one is
/// wanted.
class Breakdown {
 public:
  /// `values` is Type::counts or Type::shares.
  Breakdown(Query& query, Column::Type values) : query_(query), values_(values) {}

  void declare(Declaration& declare);
  std::optional<Grouping> grouping() const;
  bool is_matrix() const { return is_matrix_; }

  /// `rest` are the columns that follow the label and the group.
  Columns columns(const Columns& rest) const;

  void begin();
  void present(const Batch& batch, const Rows& rows, std::size_t value_column);
  void end_batch(const Batch& batch);
  /// `title` is for the picture.
  void end(std::string_view title) const;

 private:
  /// The groups that are the matrix's columns.
  const std::vector<std::uint64_t>& groups() const;
  /// Ends the rows of the patterns before this one.
  void advance_to(const Batch& batch, std::uint64_t pattern);
  void draw_row(std::string_view label);

  Query& query_;
  Column::Type values_;
  bool by_source_ = false;
  bool by_record_ = false;
  bool is_matrix_ = false;
  bool draws_ = false;

  mutable std::optional<std::vector<std::uint64_t>> groups_;
  std::optional<HeatMap> heat_map_;
  /// The row that is being filled, and those that are not yet given.
  std::uint64_t pattern_ = 0;
  std::vector<SparseEntry> entries_;
  Rows waiting_;
};

}  // namespace psidx::service
