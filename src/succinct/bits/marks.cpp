#include "succinct/bits/marks.hpp"

#include "base/pipeline.hpp"

namespace psidx::detail {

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
