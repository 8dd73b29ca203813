#pragma once

#include "index/records/growing_set.hpp"

namespace psidx::detail {

/// A set of positions that come in long intervals, stored as the places where membership changes.
///
/// Space: about 2 + lg(n / m) bits for each of m changes.
class IntervalMask {
 public:
  class Builder {
   public:
    [[nodiscard]] u64 bytes() const { return changes_.bytes(); }
    [[nodiscard]] bool is_on() const { return changes_.size() % 2 == 1; }
    /// Says whether the positions from this one on are members. Positions must ascend.
    void set(u64 position, bool on) {
      if (on != is_on() && position >= changes_.end()) changes_.push_back(position);
    }
    /// Goes on with the positions of `mask` in `range`, moved so that they start at `offset`.
    void append(const IntervalMask& mask, Range range, u64 offset) {
      if (!range.empty()) set(offset, mask.contains(range.begin));
      mask.for_each(range, [&](Range interval) {
        set(offset + interval.begin - range.begin, true);
        if (interval.end < range.end) set(offset + interval.end - range.begin, false);
      });
    }
    [[nodiscard]] IntervalMask finish() const {
      IntervalMask mask;
      mask.changes_ = changes_.finish();
      return mask;
    }

   private:
    GrowingSet changes_;
  };

  [[nodiscard]] bool empty() const { return changes_.size() == 0; }
  [[nodiscard]] bool contains(u64 position) const { return changes_through(position) % 2 == 1; }

  /// Calls `visit(Range)` for each interval's share of `range`, in order.
  template <class Visit>
  void for_each(Range range, Visit visit) const {
    for (u64 i = changes_through(range.begin) / 2 * 2; i < changes_.size(); i += 2) {
      const u64 begin = std::max(changes_[i], range.begin);
      const u64 end = i + 1 < changes_.size() ? std::min(changes_[i + 1], range.end) : range.end;
      if (begin >= end) return;
      visit(Range{begin, end});
      range.begin = end;
    }
  }

  void fields(Archive& archive) { archive.field("", changes_); }

 private:
  [[nodiscard]] u64 changes_through(u64 position) const { return empty() ? 0 : changes_.rank(position + 1); }

  SparseSet changes_;
};

}  // namespace psidx::detail
