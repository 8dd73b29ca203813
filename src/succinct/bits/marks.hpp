#pragma once

#include <optional>

#include "store/archive.hpp"
#include "succinct/bits/byte_scan.hpp"
#include "succinct/bits/kernel.hpp"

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

  /// A look-up takes three steps, for a pipeline: this, `probe`, and `find`. Positions are at most the size
  /// of the universe.
  PSIDX_INLINE void prefetch_bucket(u64 position) const { prefetch(&buckets_[position / bucket_size]); }

  /// The marks of a bucket. Their count means nothing in the last bucket of a group.
  struct Probe {
    const u8* low_bytes;
    u64 count;

    PSIDX_INLINE void prefetch() const {
      detail::prefetch(low_bytes);
      detail::prefetch(low_bytes + vector_bytes - 1);
    }
  };
  [[nodiscard]] PSIDX_INLINE Probe probe(u64 position) const {
    const u64 bucket = position / bucket_size;
    const u64 before = buckets_[bucket];
    return {low_bytes_.data() + std::min(groups_[bucket / buckets_per_group] + before, size()),
            buckets_[bucket + 1] - before};
  }

  /// Whether buckets often have more marks than one vector holds, so that `find` should test two.
  [[nodiscard]] bool is_dense() const { return size() * bucket_size > 12 * universe_; }

  /// The rank of the mark at the position, if there is one.
  [[nodiscard]] PSIDX_INLINE std::optional<u64> find(const Probe& probe, u64 position, bool is_dense) const {
    const auto low = static_cast<u8>(position);
    u64 equal = bytes_equal(probe.low_bytes, low);
    u64 tested = vector_bytes;
    if (is_dense) {
      equal |= bytes_equal(probe.low_bytes + vector_bytes, low) << vector_bytes;
      tested += vector_bytes;
    }
    if (probe.count <= tested && ~position / bucket_size % buckets_per_group != 0) [[likely]] {
      equal &= low_mask(probe.count);
      if (equal == 0) [[likely]]
        return std::nullopt;
      return static_cast<u64>(probe.low_bytes - low_bytes_.data() + std::countr_zero(equal));
    }
    const Range ranks = bucket_of(position);
    const u64 rank = ranks.begin + find_byte(low_bytes_.data() + ranks.begin, ranks.size(), low);
    return rank < ranks.end ? std::optional(rank) : std::nullopt;
  }

  /// The ranks of the marks in the position's bucket.
  [[nodiscard]] PSIDX_INLINE Range bucket_of(u64 position) const { return ranks_in(position / bucket_size); }
  PSIDX_INLINE void prefetch_mark(u64 rank) const { prefetch(low_bytes_.data() + rank); }
  /// The marks before the position.
  [[nodiscard]] PSIDX_INLINE u64 rank(Range bucket, u64 position) const {
    for (u64 first = bucket.begin;; first += vector_bytes) {
      const u64 not_below =
          bytes_within(low_bytes_.data() + first, static_cast<u8>(position), static_cast<u8>(~position));
      const u64 rank = first + static_cast<u64>(std::countr_zero(not_below | u64{1} << vector_bytes));
      if ((u64{not_below != 0} | u64{first + vector_bytes >= bucket.end}) != 0) [[likely]]
        return std::min(rank, bucket.end);
    }
  }

  static constexpr u64 bucket_size = 256;
  /// How far past `position` the mark of this rank lies, if that is less than `bucket_size`.
  [[nodiscard]] PSIDX_INLINE u64 distance(u64 position, u64 rank) const {
    return static_cast<u8>(low_bytes_.data()[rank] - position);
  }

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
  static constexpr u64 buckets_per_group = 256;

  static u64 bucket_count(u64 universe) { return universe / bucket_size + 2; }

  [[nodiscard]] PSIDX_INLINE Range ranks_in(u64 bucket) const {
    const u64 begin = std::min(groups_[bucket / buckets_per_group] + buckets_[bucket], size());
    const u64 end = groups_[(bucket + 1) / buckets_per_group] + buckets_[bucket + 1];
    return {begin, begin + std::min({end - begin, bucket_size, size() - begin})};
  }

  [[nodiscard]] u64 guess_bucket(u64 rank) const;

  u64 universe_ = 0;
  Array<u64> groups_;
  Array<u16> buckets_;
  Array<u8> low_bytes_;
};

}  // namespace psidx::detail
