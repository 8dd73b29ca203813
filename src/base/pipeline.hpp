#pragma once

/// The batch scheduler: a software pipeline, which keeps many cache misses in flight.

#include <tuple>
#include <type_traits>

#include "base/word.hpp"

namespace psidx::detail {

/// The type that the first stage to return anything returns.
template <class Stage, class... Later>
auto first_result(Stage stage, Later... later) {
  if constexpr (!std::is_invocable_v<Stage, u64>) {
    return std::byte{};
  } else if constexpr (!std::is_void_v<std::invoke_result_t<Stage, u64>>) {
    return stage(0);
  } else {
    return first_result(later..., nullptr);
  }
}

/// Passes each i below `count` through the stages, each of which works `Distance` items behind the one
/// before. So what one stage prefetches has arrived when the next needs it. A stage is called as `stage(i)`,
/// or as `stage(i, state)` if it takes the item's state: what an earlier stage returned, or a `Given` to fill
/// in.
///
/// A stage takes `GroupSize` items in a row (group prefetching). That hides the latency of a long
/// calculation, of which a CPU sees only a few hundred instructions at once, and it lets the page walks of
/// prefetches overlap. The stages in a tuple take the same group in turn, with no distance between them.
template <u64 Distance = 32, u64 GroupSize = 1, class Given = void, class... Stages>
PSIDX_INLINE inline void pipeline(u64 count, Stages... stages) {
  static_assert(Distance % GroupSize == 0 && std::has_single_bit(GroupSize));
  constexpr u64 gaps = sizeof...(Stages) - 1;
  using State = std::conditional_t<std::is_void_v<Given>, decltype(first_result(stages...)), Given>;
  std::array<State, std::bit_ceil(gaps * Distance + GroupSize)> states;
  const auto run = [&](auto& stage, u64 first) PSIDX_INLINE {
    if (first >= count) return;
    State* state = &states[first % states.size()];
    for (u64 i = first, end = GroupSize == 1 ? i + 1 : std::min(i + GroupSize, count); i != end;
         ++i, ++state) {
      if constexpr (std::is_invocable_v<decltype(stage), u64, State&>) {
        stage(i, *state);
      } else if constexpr (std::is_void_v<decltype(stage(i))>) {
        stage(i);
      } else {
        *state = stage(i);
      }
    }
  };
  const auto run_either = [&](auto& stage, u64 first) PSIDX_INLINE {
    if constexpr (requires { std::get<0>(stage); }) {
      std::apply([&](auto&... part) PSIDX_INLINE { (run(part, first), ...); }, stage);
    } else {
      run(stage, first);
    }
  };
  const u64 distance = std::min(Distance, ceil_div(count, GroupSize) * GroupSize);
  for (u64 front = 0; front < count + gaps * distance; front += GroupSize) {
    u64 first = front + distance;
    (run_either(stages, first -= distance), ...);
  }
}

/// A stage that calls `prefetch()` on each item's state. A prefetch holds up the instructions behind it until
/// its page is found, so only those that follow each other closely have their page walks overlap.
inline constexpr auto prefetch_stage = [](u64 /*i*/, const auto& state) PSIDX_INLINE { state.prefetch(); };

/// The usual pipeline for one cache miss an item: `aim(i)`, whose result is prefetched, and `finish(i,
/// aimed)`.
template <class Aim, class Finish>
PSIDX_INLINE inline void in_bursts(u64 count, Aim aim, Finish finish) {
  pipeline<16, 16, decltype(aim(0))>(count, std::tuple(aim, prefetch_stage), finish);
}

/// Walks whose every step waits for memory. Each round is a pipeline that takes all of them one step on.
template <class Walk, u64 Capacity>
class Rounds {
 public:
  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] bool full() const { return count_ == Capacity; }
  PSIDX_INLINE void add(const Walk& walk) { walks_[count_++] = walk; }
  /// Takes all the walks out. The first k of them may be overwritten by adding k again.
  std::span<Walk> take_all() { return std::span(walks_).first(std::exchange(count_, 0)); }

  /// `aim(walk)` tells where a step will read, as something that has `prefetch()`, and `step(walk, aimed)`
  /// takes it. The walks for which that returns false are taken out at the end of the round, and given to
  /// `leave(walk)`.
  template <class Aim, class Step, class Leave>
  PSIDX_INLINE void take_round(Aim aim, Step step, Leave leave) {
    std::array<u32, Capacity> leaving;
    u32* end = leaving.data();
    in_bursts(
        count_, [&](u64 i) PSIDX_INLINE { return aim(walks_[i]); },
        [&](u64 i, const auto& aimed) PSIDX_INLINE {
          if (!step(walks_[i], aimed)) [[unlikely]]
            *end++ = static_cast<u32>(i);
        });
    while (end != leaving.data()) {
      Walk& walk = walks_[*--end];
      leave(walk);
      walk = walks_[--count_];
    }
  }

 private:
  u64 count_ = 0;
  std::array<Walk, Capacity> walks_;
};

}  // namespace psidx::detail
