#pragma once

#include "search/pattern/circles.hpp"
#include "search/pattern/tolerance.hpp"

namespace psidx::detail {

/// The text round the origin of each circle of a shard, where the index has a gap.
///
/// It has a suffix array of its own, so that a probe is not compared with every circle: a probe is cut into
/// more pieces than its errors can spoil, and these are looked up.
class OriginIndex {
 public:
  /// Serves stretches of up to `reach` bytes.
  OriginIndex(const Shard& shard, const CircleSet& circles, u64 reach);

  [[nodiscard]] u64 reach() const { return reach_; }

  /// Appends ranges of positions, each within a record, that hold the start of every hit across an origin.
  void add_starts(const StrandProbe& probe, const Comparer& comparer, const Tolerance& tolerance,
                  std::vector<Range>& starts) const;

 private:
  /// A circle's last positions, and where in `text_` they lie. What follows them on the circle comes next.
  struct Junction {
    Range tail;
    u64 offset = 0;
  };

  [[nodiscard]] std::span<const std::int32_t> occurrences(std::string_view seed) const;

  u64 reach_;
  std::vector<Junction> junctions_;
  std::string text_;
  /// Empty if the text is too long for it.
  std::vector<std::int32_t> suffixes_;
};

}  // namespace psidx::detail
