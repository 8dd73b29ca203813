/// From a region as it is written to a stretch of a record.
#pragma once

#include "index/shard/collection.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

/// No record has the name. Finding one to offer takes a while, so that is left to whoever reports it.
class UnknownName : public std::exception {
 public:
  explicit UnknownName(std::string_view name) : name_(name) {}

  /// "no record is named '1'; did you mean 'chr1'? ..."
  [[nodiscard]] std::string describe(const Collection& collection) const;

 private:
  std::string name_;
};

/// As `Index::region`, but for circles, and that it throws UnknownName.
Region parse_region(const Collection& collection, std::string_view text, const Circles& circles,
                    const NoticeHandler& on_notice);

/// How far a region that starts at `start` may run: to the record's end, or on a circle for two turns or
/// 2^20 positions, whichever is more.
u64 furthest_end(const Collection& collection, u64 record, u64 start, const Circles& circles);

}  // namespace psidx::detail
