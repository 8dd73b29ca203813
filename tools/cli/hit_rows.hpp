#pragma once

#include <array>

#include "query.hpp"

namespace psidx::cli {

/// Prints hits as BED6, with three more columns for a context, and one for a bulge.
class HitRows {
 public:
  /// `name_of` gives the name of a record, of which there are `record_count`.
  HitRows(Console& console, std::uint64_t record_count, CachedColumn::Fetch name_of,
          const SearchOptions& options = {});
  HitRows(const HitRows&) = delete;
  HitRows& operator=(const HitRows&) = delete;
  ~HitRows() = default;

  /// `labels` are those of the patterns that the hits number.
  void print(std::span<const std::string_view> labels, const HitBatch& batch);

 private:
  Output* out_;
  bool has_bulges_;
  Table table_;
  CachedColumn names_;
  Buffer label_;
  /// The cells for "+", "-" and ".".
  std::array<Buffer, 3> strands_;
};

}  // namespace psidx::cli
