#include "bits/marks.hpp"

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
