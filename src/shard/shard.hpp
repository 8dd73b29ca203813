#pragma once

#include "csa/csa.hpp"
#include "psidx/index/records.hpp"
#include "records/headers.hpp"
#include "records/interval_mask.hpp"
#include "records/line_counts.hpp"
#include "records/names.hpp"

namespace psidx::detail {

/// All that one index file holds. Record j is string j of the Csa, folded as `folding_for(content)` says.
struct Shard {
  Content content = Content::text;
  Csa csa;
  Names names;
  Headers headers;
  /// Positions where a letter was written small.
  IntervalMask lower_case;
  /// Positions where a T was written as U.
  IntervalMask uracil;
  /// Records that were lines of their file.
  IntervalMask line_records;
  LineCounts line_counts;

  [[nodiscard]] u64 record_count() const { return csa.string_count(); }
  [[nodiscard]] u64 symbol_count() const { return csa.size() - record_count(); }

  /// Turns the indexed bytes from `position` on back into what was written.
  void unfold(u64 position, std::span<char> bytes) const;
  /// `Csa::extract`, unfolded.
  void extract(std::span<const Range> stretches, std::span<char> out) const;

  void fields(Archive& archive);
};

}  // namespace psidx::detail
