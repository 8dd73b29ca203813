#pragma once

#include <vector>

#include "bits/kernel.hpp"
#include "store/archive.hpp"

namespace psidx::detail {

/// A set of positions made for one question, "is this one marked, and which mark is it?", asked at every step
/// of a walk. It trades two or three bits a mark, beside `SparseSet`, for an answer with no loop.
///
/// Positions fall in buckets of 256, and a mark is its low byte. A bucket has the 16-bit count of the marks
/// before it in its group of 256 buckets; a group has the full count. Space: 8 bits a mark and n / 16 bits.
class Marks {
 public:
  class Builder {
   public:
    explicit Builder(u64 universe);
    /// Positions must ascend.
    void push_back(u64 position) {
      while (next_bucket_ <= position / bucket_size) open_bucket();
      low_bytes_.push_back(static_cast<u8>(position));
    }
    Marks finish() &&;

   private:
    void open_bucket();

    u64 universe_;
    u64 next_bucket_ = 0;
    Buffer<u64> groups_;
    Buffer<u16> buckets_;
    Buffer<u8> low_bytes_;
  };

  [[nodiscard]] u64 universe() const { return universe_; }
  [[nodiscard]] u64 size() const { return low_bytes_.size(); }

  struct Found {
    u64 source;  ///< Which item of the batch.
    u64 position;
    u64 rank;
  };

  /// Appends the marks at the positions, or in the ranges, in order. All must lie in the universe.
  void find(std::span<const u64> positions, std::vector<Found>& out) const;
  void find(std::span<const Range> ranges, std::vector<Found>& out) const;

  /// Replaces each rank by the position of the mark that has so many before it.
  void select(std::span<u64> ranks) const;

  /// Calls `visit(position, rank)` for each mark in `range`, which must lie in the universe, in order.
  template <class Visit>
  PSIDX_INLINE void for_each(Range range, Visit visit) const {
    for (u64 bucket = range.begin / bucket_size; bucket * bucket_size < range.end; ++bucket) {
      const Range ranks = ranks_in(bucket);
      for (u64 rank = ranks.begin; rank < ranks.end; ++rank) {
        const u64 position = bucket * bucket_size + low_bytes_[rank];
        if (position - range.begin < range.size()) visit(position, rank);
      }
    }
  }

  void fields(Archive& archive);

 private:
  static constexpr u64 bucket_size = 256;
  static constexpr u64 buckets_per_group = 256;

  static u64 bucket_count(u64 universe) { return universe / bucket_size + 2; }

  [[nodiscard]] PSIDX_INLINE Range ranks_in(u64 bucket) const {
    const u64 begin = std::min(groups_[bucket / buckets_per_group] + buckets_[bucket], size());
    const u64 end = groups_[(bucket + 1) / buckets_per_group] + buckets_[bucket + 1];
    return {begin, begin + std::min({end - begin, bucket_size, size() - begin})};
  }

  [[nodiscard]] u64 guess_bucket(u64 rank) const;
  void prefetch_bucket(u64 position) const;
  [[nodiscard]] Range fetch_ranks(u64 position) const;
  void find_in_bucket(Range ranks, Range within, u64 source, std::vector<Found>& out) const;

  u64 universe_ = 0;
  Array<u64> groups_;
  Array<u16> buckets_;
  Array<u8> low_bytes_;
};

}  // namespace psidx::detail
