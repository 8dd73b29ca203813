#include "build/merge/gap_array.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "base/pipeline.hpp"

namespace psidx::detail {
namespace {

constexpr u32 least_bucket_bits = 16;
constexpr u32 bits_of_most_buckets = 12;
constexpr u64 offsets_in_a_line = cache_line / sizeof(u32);

/// Writes the union from one row on. A gap is the inserted part's rows between two of the target's.
class GapWriter {
 public:
  GapWriter(RowSet& inserted_rows, u64 first) : inserted_rows_(&inserted_rows), row_(first) {}

  /// A gap, and the target's row after it.
  PSIDX_INLINE void put(u64 gap) {
    for (; gap >= 64; gap -= 64) append(~u64{0}, 64);
    append(low_mask(gap), gap + 1);
  }

  /// The same for the gaps in the eight bytes of a word, unless they come to more than a word of rows.
  PSIDX_INLINE bool try_to_put_eight(u64 gaps) {
    constexpr u64 each_byte = 0x0101010101010101;
    const u64 target_places = gaps * each_byte + 0x0706050403020100;
    const u64 last = target_places >> 56;
    if ((gaps & 0xf0 * each_byte) != 0 || last >= 64) return false;
    u64 bits = low_mask(last);
#pragma GCC unroll 7
    for (u64 shift = 0; shift < 56; shift += 8) bits ^= u64{1} << (target_places >> shift) % 64;
    append(bits, last + 1);
    return true;
  }

  PSIDX_INLINE void finish() const { inserted_rows_->insert_word(row_ / 64, word_); }

 private:
  PSIDX_INLINE void append(u64 bits, u64 count) {
    const u64 used = row_ % 64;
    word_ |= bits << used;
    if (used + count >= 64) {
      finish();
      word_ = bits >> 1 >> (63 - used);
    }
    row_ += count;
  }

  RowSet* inserted_rows_;
  u64 row_;
  u64 word_ = 0;
};

}  // namespace

GapArray::GapArray(u64 target_size, u64 inserted_size)
    : target_size_(target_size),
      bucket_bits_(std::max(bits_for(target_size >> bits_of_most_buckets), least_bucket_bits)),
      bucket_count_((target_size >> bucket_bits_) + 1),
      offsets_(inserted_size) {}

void GapArray::add(std::span<const u64> ranks) {
  if (ranks.size() >= batch_size / 2) return distribute(ranks);
  std::vector<u64> enough;
  {
    const std::scoped_lock lock(mutex_);
    waiting_.insert(waiting_.end(), ranks.begin(), ranks.end());
    if (waiting_.size() < batch_size / 2) return;
    enough.swap(waiting_);
  }
  distribute(enough);
}

void GapArray::distribute(std::span<const u64> ranks) {
  u32* const offsets = offsets_.data() + distributed_.fetch_add(ranks.size());
  assert(offsets + ranks.size() <= offsets_.end());
  const u32 bits = bucket_bits_;
  std::vector<u32> starts(bucket_count_ + 1);
  for (u64 i = 0; i < ranks.size(); ++i) {
    // The offsets will be written in no order, which the CPU cannot foresee.
    if (i % offsets_in_a_line == 0) prefetch(offsets + i);
    ++starts[ranks[i] >> bits];
  }
  std::inclusive_scan(starts.begin(), starts.end(), starts.begin());
  for (const u64 rank : ranks) offsets[--starts[rank >> bits]] = static_cast<u32>(rank & low_mask(bits));
  const std::scoped_lock lock(mutex_);
  batches_.push_back({offsets, std::move(starts)});
}

void GapArray::insert_bucket(u64 bucket, RowSet& rows) const {
  const u64 first_rank = bucket << bucket_bits_;
  std::vector<u8> gaps(std::min(u64{1} << bucket_bits_, (target_size_ - first_rank) / 8 * 8 + 8));
  // An offset is listed here each time that its gap passes a multiple of 256.
  std::vector<u64> carries;
  u64 ranks_before = 0;
  pipeline<4>(
      batches_.size(), [&](u64 i) { prefetch(&batches_[i].bucket_starts[bucket]); },
      [&](u64 i) {
        const std::vector<u32>& starts = batches_[i].bucket_starts;
        ranks_before += starts[bucket];
        const std::span offsets(batches_[i].offsets + starts[bucket],
                                batches_[i].offsets + starts[bucket + 1]);
        for (u64 k = 0; k < std::min<u64>(offsets.size(), 64); k += offsets_in_a_line) prefetch(&offsets[k]);
        return offsets;
      },
      [&](u64 /*i*/, std::span<const u32> offsets) {
        u8* const counts = gaps.data();
        for (const u32 offset : offsets) {
          if (++counts[offset] == 0) [[unlikely]]
            carries.push_back(offset);
        }
      });
  std::ranges::sort(carries);
  carries.push_back(gaps.size());

  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    GapWriter writer(rows, first_rank + ranks_before);
    auto carry = carries.begin();
    for (u64 first = 0; first < gaps.size(); first += 8) {
      if (*carry >= first + 8 && writer.try_to_put_eight(load<u64>(&gaps[first]))) continue;
      for (u64 offset = first; offset < first + 8; ++offset) {
        u64 gap = gaps[offset];
        for (; *carry == offset; ++carry) gap += 256;
        writer.put(gap);
      }
    }
    writer.finish();
  });
}

RowSet GapArray::finish() && {
  distribute(waiting_);
  RowSet rows(target_size_ + offsets_.size());
  for_each_task(bucket_count_, 0, [&](u64 bucket) { insert_bucket(bucket, rows); });
  return rows;
}

}  // namespace psidx::detail
