#include "search/pattern/circles.hpp"

#include <algorithm>

namespace psidx::detail {

CircleSet::CircleSet(const Collection& collection, const Circles& circles) : all_(circles.all) {
  for (const std::string& name : circles.names) {
    const std::optional<u64> record = collection.find(name);
    if (!record) collection.refuse("has no record named '" + name + "' to take for a circle");
    const Collection::Place place = collection.place_of(*record);
    named_.emplace_back(&collection.members()[place.member].shard, place.record);
  }
  std::ranges::sort(named_);
  named_.erase(std::unique(named_.begin(), named_.end()), named_.end());
}

bool CircleSet::contains(const Shard& shard, u64 record) const {
  return all_ || std::ranges::binary_search(named_, std::pair(&shard, record));
}

std::vector<Range> CircleSet::in(const Shard& shard) const {
  std::vector<Range> circles;
  if (all_) {
    for (u64 record = 0; record < shard.record_count(); ++record) circles.push_back(shard.csa.string(record));
  } else {
    for (const auto& [its_shard, record] : named_) {
      if (its_shard == &shard) circles.push_back(shard.csa.string(record));
    }
  }
  std::erase_if(circles, [](Range circle) { return circle.empty(); });
  return circles;
}

void go_round(Range circle, std::int64_t offset, u64 size, std::vector<Range>& stretches) {
  const auto length = static_cast<std::int64_t>(circle.size());
  for (u64 begin = circle.begin + static_cast<u64>((offset % length + length) % length); size > 0;
       begin = circle.begin) {
    stretches.push_back({begin, std::min(circle.end, begin + size)});
    size -= stretches.back().size();
  }
}

}  // namespace psidx::detail
