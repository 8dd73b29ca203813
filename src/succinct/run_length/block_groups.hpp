#pragma once

#include <optional>
#include <vector>

#include "succinct/bits/packed_ints.hpp"
#include "succinct/layout/run_starts.hpp"

namespace psidx::detail {

/// What the blocked layouts share. Values are divided into blocks, which count each run that they hold up to
/// their middle. Those counts are short, since they start anew in each group of blocks, and this table has
/// the rest: for each group and run, the run's first position whose value lies in the group or past it.
class BlockGroups {
 public:
  class Builder {
   public:
    explicit Builder(const RunStarts& runs) : positions_(bits_for(runs.size())) {
      for (u32 run = 0; run < runs.count(); ++run) next_.push_back(runs[run].begin);
    }
    /// Takes, for each of some groups and each run, how many values the run has there.
    void append(std::span<const u64> counts) {
      for (u64 i = 0; i < counts.size(); ++i)
        positions_.push_back(std::exchange(next_[i % next_.size()], next_[i % next_.size()] + counts[i]));
    }
    BlockGroups finish(const RunStarts& runs, u64 block_bits, u64 group_bits) && {
      for (u32 run = 0; run < runs.count(); ++run) positions_.push_back(runs[run].end);
      return {std::move(positions_).finish(), runs, block_bits, group_bits};
    }

   private:
    std::vector<u64> next_;
    PackedInts::Builder positions_;
  };

  BlockGroups() = default;
  BlockGroups(PackedInts positions, const RunStarts& runs, u64 block_bits, u64 group_bits)
      : positions_(std::move(positions)),
        size_(runs.size()),
        run_count_(runs.count()),
        block_bits_(block_bits),
        group_bits_(group_bits) {}

  [[nodiscard]] const PackedInts& positions() const { return positions_; }
  /// There is a block for the value one past the last, too.
  [[nodiscard]] u64 block_count() const { return (size_ >> block_bits_) + 1; }
  [[nodiscard]] bool starts_a_group(u64 value) const { return (value & low_mask(group_bits_)) == 0; }

  [[nodiscard]] u64 index(u64 value, u32 run) const { return (value >> group_bits_) * run_count_ + run; }
  [[nodiscard]] u64 operator[](u64 index) const { return positions_[index]; }
  void prefetch(u64 index) const { positions_.prefetch(index); }

  /// The start of the first block after that of `value` which `holds(block)`, or else of the next group.
  template <class Holds>
  [[nodiscard]] PSIDX_INLINE u64 next_holding(u64 value, Holds holds) const {
    const u64 group_end = (value | low_mask(group_bits_)) + 1;
    const u64 end_block = std::min(group_end >> block_bits_, block_count());
    u64 block = (value >> block_bits_) + 1;
    while (block < end_block && !holds(block)) ++block;
    return block < end_block ? block << block_bits_ : group_end;
  }

  /// π of a position in `run`. `count_at(middle)` gives a block's count for the run, if it holds it.
  /// `distance_to(value, skip)` tells how far from the middle, in the half that `value` lies in, the run has
  /// the value with `skip` others before it: half a block or more, if it has too few there.
  template <class CountAt, class DistanceTo>
  [[nodiscard]] PSIDX_INLINE u64 value_at(u64 position, u32 run, CountAt count_at,
                                          DistanceTo distance_to) const {
    u64 group = 0;
    for (u64 left = (size_ >> group_bits_) + 1; left > 1; left -= left / 2)
      group += positions_[(group + left / 2) * run_count_ + run] <= position ? left / 2 : 0;
    const u64 rank = position - positions_[group * run_count_ + run];

    // Bisect the group's blocks that hold the run, for the two whose middles the value lies between.
    struct Side {
      u64 middle = 0;
      u64 skip = ~u64{0};
    } below, above;
    const u64 half = u64{1} << (block_bits_ - 1);
    u64 low = group << (group_bits_ - block_bits_);
    u64 high = std::min((group + 1) << (group_bits_ - block_bits_), block_count());
    while (low < high) {
      const u64 centre = low + (high - low) / 2;
      u64 block = centre;
      std::optional<u64> count;
      while (block < high && !(count = count_at((2 * block + 1) * half))) ++block;
      if (count && *count <= rank) {
        below = {(2 * block + 1) * half, rank - *count};
        low = block + 1;
      } else {
        if (count) above = {(2 * block + 1) * half, *count - rank - 1};
        high = centre;
      }
    }

    // It is in the right half of one or the left half of the other; more likely where less is to be skipped.
    bool rightward = below.skip <= above.skip;
    for (int attempt = 0; attempt < 2; ++attempt, rightward = !rightward) {
      const Side& side = rightward ? below : above;
      if (side.skip >= half) continue;
      const u64 nearest = rightward ? side.middle : side.middle - 1;
      const u64 distance = distance_to(nearest, side.skip);
      if (distance < half) return rightward ? nearest + distance : nearest - distance;
    }
    return 0;
  }

 private:
  PackedInts positions_;
  u64 size_ = 0;
  u64 run_count_ = 0;
  u64 block_bits_ = 0;
  u64 group_bits_ = 0;
};

/// The `size` labels from `first` on. The last block goes on with its last label, in `padded`, so that every
/// value up to the size has a place.
inline std::span<const Label> whole_block(std::span<const Label> labels, u64 first, u64 size,
                                          std::vector<Label>& padded) {
  if (first + size <= labels.size()) return labels.subspan(first, size);
  padded.assign(size, labels.empty() ? 0 : labels.back());
  std::ranges::copy(labels.subspan(first), padded.begin());
  return padded;
}

}  // namespace psidx::detail
