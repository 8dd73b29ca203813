#include "bits/marks.hpp"

#include "base/pipeline.hpp"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace psidx::detail {
namespace {

constexpr u64 bytes_at_once = 16;

/// A bit for each of sixteen bytes: whether it lies from `low` to `low + reach`.
PSIDX_INLINE inline u64 bytes_within(const u8* bytes, u8 low, u8 reach) {
#ifdef __SSE2__
  const __m128i above = _mm_sub_epi8(load<__m128i>(bytes), _mm_set1_epi8(static_cast<char>(low)));
  const __m128i excess = _mm_subs_epu8(above, _mm_set1_epi8(static_cast<char>(reach)));
  return static_cast<u32>(_mm_movemask_epi8(_mm_cmpeq_epi8(excess, _mm_setzero_si128())));
#else
  u64 bits = 0;
  for (u64 i = 0; i < bytes_at_once; ++i) bits |= u64{static_cast<u8>(bytes[i] - low) <= reach} << i;
  return bits;
#endif
}

}  // namespace

Marks::Builder::Builder(u64 universe) : universe_(universe), buckets_(bucket_count(universe)) {}

void Marks::Builder::open_bucket() {
  if (next_bucket_ % buckets_per_group == 0) groups_.push_back(low_bytes_.size());
  buckets_[next_bucket_++] = static_cast<u16>(low_bytes_.size() - groups_[groups_.size() - 1]);
}

Marks Marks::Builder::finish() && {
  while (next_bucket_ < buckets_.size()) open_bucket();
  Marks marks;
  marks.universe_ = universe_;
  marks.groups_ = Array<u64>(std::move(groups_));
  marks.buckets_ = Array<u16>(std::move(buckets_));
  marks.low_bytes_ = Array<u8>(std::move(low_bytes_));
  return marks;
}

PSIDX_INLINE inline void Marks::prefetch_bucket(u64 position) const {
  prefetch(&buckets_[position / bucket_size]);
}

PSIDX_INLINE inline Range Marks::fetch_ranks(u64 position) const {
  const Range ranks = ranks_in(position / bucket_size);
  prefetch(low_bytes_.data() + ranks.begin);
  prefetch(low_bytes_.data() + ranks.begin + bytes_at_once - 1);
  return ranks;
}

/// `within` is not empty, and lies in the bucket whose marks have `ranks`.
PSIDX_INLINE inline void Marks::find_in_bucket(Range ranks, Range within, u64 source,
                                               std::vector<Found>& out) const {
  const u64 bucket_start = within.begin / bucket_size * bucket_size;
  u64 first = ranks.begin;
  do {
    u64 found = bytes_within(low_bytes_.data() + first, static_cast<u8>(within.begin),
                             static_cast<u8>(within.size() - 1));
    for (found &= low_mask(std::min(ranks.end - first, bytes_at_once)); found != 0; found &= found - 1) {
      const u64 rank = first + static_cast<u64>(std::countr_zero(found));
      out.push_back({source, bucket_start + low_bytes_[rank], rank});
    }
    first += bytes_at_once;
  } while (first < ranks.end);
}

void Marks::find(std::span<const u64> positions, std::vector<Found>& out) const {
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    pipeline<16>(
        positions.size(), [&](u64 i) PSIDX_INLINE { prefetch_bucket(positions[i]); },
        [&](u64 i) PSIDX_INLINE { return fetch_ranks(positions[i]); },
        [&](u64 i, Range ranks)
            PSIDX_INLINE { find_in_bucket(ranks, {positions[i], positions[i] + 1}, i, out); });
  });
}

void Marks::find(std::span<const Range> ranges, std::vector<Found>& out) const {
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    pipeline<16>(
        ranges.size(), [&](u64 i) PSIDX_INLINE { prefetch_bucket(ranges[i].begin); },
        [&](u64 i) PSIDX_INLINE { return fetch_ranks(ranges[i].begin); },
        [&](u64 i, Range ranks) PSIDX_INLINE {
          for (Range left = ranges[i]; !left.empty();) {
            const u64 bucket_end = (left.begin | (bucket_size - 1)) + 1;
            find_in_bucket(ranks, {left.begin, std::min(left.end, bucket_end)}, i, out);
            if (left.end <= bucket_end) break;
            left.begin = bucket_end;
            ranks = ranks_in(bucket_end / bucket_size);
          }
        });
  });
}

/// The bucket that would hold the mark of this rank, if the marks of its group were spread evenly.
inline u64 Marks::guess_bucket(u64 rank) const {
  u64 group = 0;
  for (u64 left = groups_.size(); left > 1; left -= left / 2)
    group += choose(groups_[group + left / 2] <= rank, left / 2, 0);
  const u64 first = group * buckets_per_group;
  const u64 buckets = std::min(buckets_.size() - 1 - first, buckets_per_group);
  const u64 marks = (group + 1 < groups_.size() ? groups_[group + 1] : size()) - groups_[group];
  return first + std::min((rank - groups_[group]) * buckets / std::max<u64>(marks, 1), buckets);
}

void Marks::select(std::span<u64> ranks) const {
  const auto marks_before = [&](u64 bucket) {
    return groups_[bucket / buckets_per_group] + buckets_[bucket];
  };
  pipeline(
      ranks.size(),
      [&](u64 i) {
        const u64 bucket = guess_bucket(ranks[i]);
        prefetch(&buckets_[bucket]);
        prefetch(&low_bytes_.clamped(ranks[i]));
        return bucket;
      },
      [&](u64 i, u64 guess) {
        const u64 low = guess - std::min(guess, buckets_per_group);
        const u64 high = std::min(guess + buckets_per_group, buckets_.size() - 1);
        u64 bucket = guess;
        while (bucket > low && marks_before(bucket) > ranks[i]) --bucket;
        while (bucket < high && marks_before(bucket + 1) <= ranks[i]) ++bucket;
        ranks[i] = bucket * bucket_size + low_bytes_.clamped(ranks[i]);
      });
}

void Marks::fields(Archive& archive) {
  archive.field("universe", universe_);
  archive.field("groups", groups_);
  archive.field("buckets", buckets_);
  archive.field("low_bytes", low_bytes_);
  archive.require(buckets_.size() == bucket_count(universe_) &&
                      groups_.size() == ceil_div(buckets_.size(), buckets_per_group),
                  "has the wrong number of buckets");
}

}  // namespace psidx::detail
