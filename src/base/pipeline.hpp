#pragma once

/// The batch scheduler: a software pipeline, which keeps many cache misses in flight.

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
/// A stage takes `Tray` items in a row. That hides the latency of a long calculation, of which a CPU sees
/// only a few hundred instructions at once, and it lets the page walks of prefetches overlap.
/// A pair of stages takes the same tray in turn, so the branches of the first foretell those of the second.
template <u64 Distance = 32, u64 Tray = 1, class Given = void, class... Stages>
PSIDX_INLINE inline void pipeline(u64 count, Stages... stages) {
  static_assert(Distance % Tray == 0 && std::has_single_bit(Tray));
  constexpr u64 gaps = sizeof...(Stages) - 1;
  using State = std::conditional_t<std::is_void_v<Given>, decltype(first_result(stages...)), Given>;
  std::array<State, std::bit_ceil(gaps * Distance + Tray)> states;
  const auto run = [&](auto& stage, u64 first) PSIDX_INLINE {
    if (first >= count) return;
    State* state = &states[first % states.size()];
    for (u64 i = first, end = Tray == 1 ? i + 1 : std::min(i + Tray, count); i < end; ++i, ++state) {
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
    if constexpr (requires { stage.second; }) {
      run(stage.first, first);
      run(stage.second, first);
    } else {
      run(stage, first);
    }
  };
  const u64 distance = std::min(Distance, ceil_div(count, Tray) * Tray);
  for (u64 front = 0; front < count + gaps * distance; front += Tray) {
    u64 first = front + distance;
    (run_either(stages, first -= distance), ...);
  }
}

}  // namespace psidx::detail
