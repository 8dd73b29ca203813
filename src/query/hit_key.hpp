#pragma once

#include <span>
#include <vector>

#include "match/matcher.hpp"

namespace psidx::detail {

/// A hit of one pattern in one shard, as a number that sorts as hits are reported:
///
///     position (40 bits) | reverse (1) | mismatches (3) | slot (20)
///
/// The slot remembers where the hit was before sorting, and with that its row.
struct HitKey {
  static constexpr u64 slot_bits = 20;
  /// A kind is a strand and a number of mismatches.
  static constexpr u64 kind_count = 16;

  static constexpr u64 kind_of(const Match& match) {
    return (match.reverse ? 8 : 0) | (match.mismatches & 7U);
  }
  static constexpr u64 make(u64 position, u64 kind, u64 slot = 0) {
    return (position * kind_count + kind) << slot_bits | slot;
  }

  static constexpr u64 position(u64 key) { return (key >> slot_bits) / kind_count; }
  static constexpr u64 kind(u64 key) { return (key >> slot_bits) % kind_count; }
  static constexpr bool is_reverse(u64 key) { return kind(key) >= 8; }
  static constexpr unsigned mismatches(u64 key) { return static_cast<unsigned>(kind(key) % 8); }
  static constexpr u64 slot(u64 key) { return key & low_mask(slot_bits); }
};
static_assert(HitKey::position(HitKey::make(max_size - 1, 0)) == max_size - 1);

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
