#include "search/hits/hit_key.hpp"

namespace psidx::detail {
namespace {

constexpr u64 few_keys = 12;

void insertion_sort(std::span<u64> keys) {
  for (u64 i = 1; i < keys.size(); ++i) {
    const u64 key = keys[i];
    u64 place = i;
    for (; place > 0 && keys[place - 1] > key; --place) keys[place] = keys[place - 1];
    keys[place] = key;
  }
}

}  // namespace

void KeySorter::sort_several(std::span<u64> keys) {
  if (keys.size() <= few_keys) return insertion_sort(keys);
  u64 least = keys[0];
  u64 greatest = keys[0];
  for (const u64 key : keys) {
    least = std::min(least, key);
    greatest = std::max(greatest, key);
  }
  const u32 shift = bits_for((greatest - least) / (2 * keys.size()));
  bucket_ends_.assign(((greatest - least) >> shift) + 1, 0);
  for (const u64 key : keys) ++bucket_ends_[(key - least) >> shift];
  u32 total = 0;
  u32 fullest = 0;
  for (u32& end : bucket_ends_) {
    fullest = std::max(fullest, end);
    total += std::exchange(end, total);
  }
  unsorted_.assign(keys.begin(), keys.end());
  for (const u64 key : unsorted_) keys[bucket_ends_[(key - least) >> shift]++] = key;

  if (fullest > 2 * few_keys) {  // Hits cluster, as in a tandem repeat.
    u32 begin = 0;
    for (const u32 end : bucket_ends_) {
      if (end - begin > 2 * few_keys) std::sort(keys.begin() + begin, keys.begin() + end);
      begin = end;
    }
  }
  insertion_sort(keys);
}

}  // namespace psidx::detail
