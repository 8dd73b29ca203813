#pragma once

#include "index/shard/collection.hpp"
#include "psidx/index/source_choice.hpp"

namespace psidx::detail {

/// Tells which group a record is in. It is quickest for a run of records of one group, and is for one thread.
class GroupFinder {
 public:
  GroupFinder(const Collection& collection, Grouping grouping)
      : sources_(grouping == Grouping::source ? &collection.sources() : nullptr) {}

  [[nodiscard]] u64 group_of(u64 record) {
    if (sources_ == nullptr) return record;
    if (record - records_.begin >= records_.size()) {
      source_ = sources_->source_of(record);
      records_ = sources_->records(source_);
    }
    return source_;
  }

 private:
  const SourceList* sources_;
  u64 source_ = 0;
  Range records_;
};

}  // namespace psidx::detail
