#pragma once

#include <array>
#include <vector>

#include "psidx/index/index.hpp"
#include "store/array.hpp"

namespace psidx::detail {

/// Hits on the forward strand, or on the only one, and on the reverse strand.
using StrandCounts = std::array<u64, 2>;

/// Hits counted in cells along each record: finer than any picture needs, and at most a million but for each
/// record's last.
class HitDensity {
 public:
  explicit HitDensity(const Index& index);

  /// Throws ArgumentError for a hit outside the records.
  void add(const Hit& hit);
  /// The same for a hit at each position of the region.
  void cover(const Region& region);

  [[nodiscard]] u64 record_count() const { return starts_.size() - 1; }
  /// Where a record starts when they all lie end to end. `record_count()` gives their whole length.
  [[nodiscard]] u64 start(u64 record) const { return starts_[record]; }
  [[nodiscard]] u64 length(u64 record) const { return starts_[record + 1] - starts_[record]; }
  [[nodiscard]] u64 hit_count(u64 record) const;

  /// A power of ten.
  [[nodiscard]] u64 cell_width() const { return cell_width_; }
  /// The records from `first` up to `end`, end to end, in bins of `width`. A cell goes where it starts.
  [[nodiscard]] std::vector<StrandCounts> bins(u64 first, u64 end, u64 width) const;

 private:
  std::vector<u64> starts_{0};
  std::vector<u64> first_cells_{0};
  u64 cell_width_ = 1;
  std::vector<StrandCounts> cells_;
};

}  // namespace psidx::detail
