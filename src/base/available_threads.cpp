#include "base/available_threads.hpp"

#include <pthread.h>
#include <sched.h>

#include <atomic>
#include <fstream>
#include <thread>

#include "base/available_memory.hpp"
#include "base/control_groups.hpp"

namespace psidx::detail {
namespace {

u64 allowed_cores() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return std::thread::hardware_concurrency();
  return static_cast<u64>(CPU_COUNT(&allowed));
}

/// Reading the quota takes longer than a small query does, so it is read once.
u64 remembered_quota() {
  static std::atomic<u64> cores = 0;
  if (cores == 0) cores = cpu_quota().value_or(max_size);
  return cores;
}

u64 default_stack_bytes() {
  pthread_attr_t attributes;
  std::size_t bytes = 0;
  pthread_attr_init(&attributes);
  pthread_attr_getstacksize(&attributes, &bytes);
  pthread_attr_destroy(&attributes);
  return bytes;
}

}  // namespace

unsigned available_threads() {
  // glibc reserves an arena for each thread's allocations. Only what is used of it counts as data.
  constexpr u64 arena_bytes = u64{64} << 20;
  constexpr u64 used_arena_bytes = u64{8} << 20;
  // A quarter of the room is theirs, and in a build each may hand its block to a second thread.
  constexpr u64 share = 8;
  const u64 stack_bytes = default_stack_bytes();
  const u64 room_for_more = std::min(available_address_space() / share / (stack_bytes + arena_bytes),
                                     available_data_space() / share / (stack_bytes + used_arena_bytes));
  return static_cast<unsigned>(
      std::max<u64>(std::min({allowed_cores(), remembered_quota(), room_for_more + 1}), 1));
}

std::optional<u64> cpu_quota(const std::filesystem::path& root) {
  std::optional<u64> least;
  for (const auto& [folder, version] : control_groups(root, "cpu")) {
    // Where there is no quota, version 1 has -1 and version 2 has "max".
    std::int64_t quota = 0;
    u64 period = 0;
    if (version == 2) {
      std::ifstream(folder / "cpu.max") >> quota >> period;
    } else {
      std::ifstream(folder / "cpu.cfs_quota_us") >> quota;
      std::ifstream(folder / "cpu.cfs_period_us") >> period;
    }
    if (quota > 0 && period > 0)
      least = std::min(least.value_or(max_size), ceil_div(static_cast<u64>(quota), period));
  }
  return least;
}

}  // namespace psidx::detail
