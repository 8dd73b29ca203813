#pragma once

/// Software pipelines: how a batch keeps many cache misses in flight.

#include "base/word.hpp"

namespace psidx::detail {

/// Calls `fetch(i)` and later `finish(i)` for each i below `count`, with `Distance` items between them.
/// If `fetch` returns something, that is handed to `finish(i, fetched)`.
template <u64 Distance = 32, class Fetch, class Finish>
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

/// A step of `assembly_line`, which takes a tray `Delay` rounds after the first step did.
template <u64 Delay, class Step>
struct Delayed {
  static constexpr u64 delay = Delay;
  Step step;
};
template <u64 Delay, class Step>
Delayed<Delay, Step> after(Step step) {
  return {step};
}

/// Passes each i below `count` through `step(i, state)` for all the steps, whose delays ascend.
///
/// This hides the latency of long calculations as well as that of memory. A CPU looks only a few hundred
/// instructions ahead, so items move in trays of four: what follows one item's step is the same step for
/// another, which need not wait for it. Their page walks overlap too.
template <class State, class... Steps>
PSIDX_INLINE inline void assembly_line(u64 count, Steps... steps) {
  constexpr u64 tray_size = 4;
  constexpr u64 length = std::max({Steps::delay...});
  std::array<std::array<State, tray_size>, std::bit_ceil(length + 1)> trays;
  const u64 tray_count = ceil_div(count, tray_size);
  for (u64 time = 0; time < tray_count + length; ++time) {
    const auto run = [&](auto& step, u64 tray) PSIDX_INLINE {
      if (tray >= tray_count) return;
      State* state = trays[tray % trays.size()].data();
      for (u64 i = tray * tray_size, end = std::min(i + tray_size, count); i < end; ++i) step(i, *state++);
    };
    (run(steps.step, time - Steps::delay), ...);
  }
}

}  // namespace psidx::detail
