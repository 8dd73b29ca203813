#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "build/parts/row_set.hpp"

namespace psidx::detail {

/// The ranks of a guest's suffixes among a host's, in any order. Sorted, the kth of them plus k is a row of
/// the union, so they tell how the two interleave.
///
/// Counting them in one array would miss the cache each time. So each batch is dealt into buckets of
/// neighbouring ranks, and later each bucket is counted in an array that the cache can hold.
class RankTally {
 public:
  /// The size for which `add` is fastest.
  static constexpr u64 batch_size = u64{1} << 17;
  static constexpr double bytes_per_rank = 4.25;
  static constexpr double thread_bytes_per_host_row = 1.0 / 2048;

  RankTally(u64 host_size, u64 guest_size);

  /// From any thread. In all, one rank for each of the guest's suffixes.
  void add(std::span<const u64> ranks);
  /// The guest's rows in the union, not yet counted.
  [[nodiscard]] RowSet finish() &&;

 private:
  struct Batch {
    /// Each rank's offset in its bucket, in the order of the buckets.
    const u32* offsets;
    std::vector<u32> bucket_starts;
  };

  void deal(std::span<const u64> ranks);
  void insert_bucket(u64 bucket, RowSet& rows) const;

  u64 host_size_;
  u32 bucket_bits_;
  u64 bucket_count_;
  Buffer<u32> offsets_;
  std::atomic<u64> dealt_ = 0;
  std::mutex mutex_;
  std::vector<Batch> batches_;
  /// Ranks that came too few at a time to be worth a batch's table.
  std::vector<u64> waiting_;
};

}  // namespace psidx::detail
