#pragma once

#include <span>
#include <vector>

#include "search/matcher/matcher.hpp"

namespace psidx::detail {

/// A hit of one pattern in one shard, as a number that sorts as hits are reported:
///
///     position (40 bits) | reverse (1) | slot (23)
///
/// The slot remembers where the hit was before sorting, and with that its shape and its row.
struct HitKey {
  static constexpr u64 slot_bits = 23;

  static constexpr u64 make(u64 position, bool reverse, u64 slot) {
    return (2 * position + (reverse ? 1 : 0)) << slot_bits | slot;
  }
  static constexpr u64 position(u64 key) { return key >> (slot_bits + 1); }
  static constexpr u64 slot(u64 key) { return key & low_mask(slot_bits); }
};
static_assert(HitKey::position(HitKey::make(max_size - 1, true, 0)) == max_size - 1);

/// Sorts keys that are spread more or less evenly, as hits are, in about linear time: into as many buckets as
/// there are keys, and then each bucket. It keeps its scratch space from call to call.
class KeySorter {
 public:
  void sort(std::span<u64> keys) {
    if (keys.size() > 1) sort_several(keys);
  }

 private:
  void sort_several(std::span<u64> keys);

  std::vector<u64> unsorted_;
  std::vector<u32> bucket_ends_;
};

}  // namespace psidx::detail
