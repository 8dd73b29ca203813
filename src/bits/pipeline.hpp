#pragma once

/// Software pipelines: how a batch keeps many cache misses in flight.

#include "bits/kernel.hpp"

namespace psidx::detail {

/// Calls `fetch(i)` and later `finish(i)` for each i below `count`, with `Distance` items between them.
/// If `fetch` returns something, that is handed to `finish(i, fetched)`.
template <u64 Distance = 16, class Fetch, class Finish>
PSIDX_INLINE inline void pipeline(u64 count, Fetch fetch, Finish finish) {
  if constexpr (std::is_void_v<decltype(fetch(count))>) {
    for (u64 i = 0; i < std::min(count, Distance); ++i) fetch(i);
    for (u64 i = 0; i < count; ++i) {
      if (i + Distance < count) fetch(i + Distance);
      finish(i);
    }
  } else {
    std::array<decltype(fetch(count)), Distance> fetched;
    for (u64 i = 0; i < std::min(count, Distance); ++i) fetched[i] = fetch(i);
    for (u64 i = 0; i < count; ++i) {
      finish(i, fetched[i % Distance]);
      if (i + Distance < count) fetched[i % Distance] = fetch(i + Distance);
    }
  }
}

/// The same for two dependent misses. What `follow(i)` returns is handed to `finish(i, found)`.
template <u64 Distance = 8, class Fetch, class Follow, class Finish>
PSIDX_INLINE inline void pipeline(u64 count, Fetch fetch, Follow follow, Finish finish) {
  std::array<decltype(follow(count)), 2 * Distance> found;
  for (u64 i = 0; i < std::min(count, 2 * Distance); ++i) fetch(i);
  for (u64 i = 0; i < std::min(count, Distance); ++i) found[i] = follow(i);
  for (u64 i = 0; i < count; ++i) {
    if (i + 2 * Distance < count) fetch(i + 2 * Distance);
    if (i + Distance < count) found[(i + Distance) % found.size()] = follow(i + Distance);
    finish(i, found[i % found.size()]);
  }
}

}  // namespace psidx::detail
