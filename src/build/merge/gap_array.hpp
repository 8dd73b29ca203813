#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "build/parts/row_set.hpp"

namespace psidx::detail {

/// The gap array of Ferragina, Gagie and Manzini (2012): how many inserted suffixes fall between each two
/// neighbouring suffixes of the target. It is given their ranks in any order, and gives the gaps in unary.
///
/// Counting them in one array would miss the cache each time. So each batch is distributed into buckets of
/// neighbouring ranks, and later each bucket is counted in an array that the cache can hold.
class GapArray {
 public:
  /// The size for which `add` is fastest.
  static constexpr u64 batch_size = u64{1} << 17;
  static constexpr double bytes_per_rank = 4.25;
  static constexpr double thread_bytes_per_target_row = 1.0 / 2048;

  GapArray(u64 target_size, u64 inserted_size);

  /// From any thread. In all, one rank for each of the inserted part's suffixes.
  void add(std::span<const u64> ranks);
  /// The inserted part's rows in the union, not yet counted.
  [[nodiscard]] RowSet finish() &&;

 private:
  struct Batch {
    /// Each rank's offset in its bucket, in the order of the buckets.
    const u32* offsets;
    std::vector<u32> bucket_starts;
  };

  void distribute(std::span<const u64> ranks);
  void insert_bucket(u64 bucket, RowSet& rows) const;

  u64 target_size_;
  u32 bucket_bits_;
  u64 bucket_count_;
  Buffer<u32> offsets_;
  std::atomic<u64> distributed_ = 0;
  std::mutex mutex_;
  std::vector<Batch> batches_;
  /// Ranks that came too few at a time to be worth a batch's table.
  std::vector<u64> waiting_;
};

}  // namespace psidx::detail
