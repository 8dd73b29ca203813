#pragma once

#include <vector>

#include "index/shard/collection.hpp"

namespace psidx::detail {

/// The records of a collection that are circles.
class CircleSet {
 public:
  CircleSet() = default;
  /// Throws ArgumentError for a name that no record has.
  CircleSet(const Collection& collection, const Circles& circles);

  [[nodiscard]] bool empty() const { return !all_ && named_.empty(); }
  /// `record` is its number in the shard.
  [[nodiscard]] bool contains(const Shard& shard, u64 record) const;
  /// The positions of each circle of the shard, in order.
  [[nodiscard]] std::vector<Range> in(const Shard& shard) const;

 private:
  bool all_ = false;
  std::vector<std::pair<const Shard*, u64>> named_;
};

/// Appends the stretches that spell `size` bytes of a circle, from `offset` on, which may be negative. The
/// circle is not empty.
void go_round(Range circle, std::int64_t offset, u64 size, std::vector<Range>& stretches);

}  // namespace psidx::detail
