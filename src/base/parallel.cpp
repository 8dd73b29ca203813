#include "base/parallel.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

namespace psidx::detail {
namespace {

/// oneTBB complains on standard error if it is asked for more threads than it has.
int usable_threads(unsigned threads) {
  const auto most = static_cast<unsigned>(tbb::info::default_concurrency());
  return static_cast<int>(threads == 0 ? most : std::min(threads, most));
}

}  // namespace

void for_each_task(u64 count, unsigned threads, const std::function<void(u64)>& work) {
  if (count <= 1 || threads == 1) {
    for (u64 i = 0; i < count; ++i) work(i);
    return;
  }
  tbb::task_arena(usable_threads(threads)).execute([&] {
    tbb::parallel_for(u64{0}, count, work, tbb::simple_partitioner());
  });
}

void run_steps_in_order(unsigned threads, const OrderedSteps& steps) {
  const auto finish = [&](u64 slot) {
    steps.work(slot);
    steps.deliver(slot);
  };
  steps.make_slots(threads == 1 ? 1 : 2);
  if (threads == 1) {
    while (steps.prepare(0)) finish(0);
    return;
  }
  if (!steps.prepare(0)) return;
  if (!steps.prepare(1)) return finish(0);

  const int concurrency = usable_threads(threads);
  const u64 slots = 3 * static_cast<u64>(concurrency);
  steps.make_slots(slots);
  // Jobs leave in order, and at most `slots` are under way, so the slot that comes round is free.
  u64 next = 0;
  const auto prepare = [&](tbb::flow_control& flow) {
    const u64 slot = next % slots;
    if (next++ >= 2 && !steps.prepare(slot)) flow.stop();
    return slot;
  };
  const auto work = [&](u64 slot) {
    steps.work(slot);
    return slot;
  };
  tbb::task_arena(concurrency).execute([&] {
    tbb::parallel_pipeline(slots, tbb::make_filter<void, u64>(tbb::filter_mode::serial_in_order, prepare) &
                                      tbb::make_filter<u64, u64>(tbb::filter_mode::parallel, work) &
                                      tbb::make_filter<u64, void>(tbb::filter_mode::serial_in_order,
                                                                  [&](u64 slot) { steps.deliver(slot); }));
  });
}

}  // namespace psidx::detail
