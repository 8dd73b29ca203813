// The library's own threads, on a machine that seems to have 64 cores, and under the limits of a login node.

#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <fstream>
#include <numeric>
#include <random>
#include <thread>

#include "base/available_threads.hpp"
#include "base/parallel.hpp"
#include "build/plan/memory_plan.hpp"
#include "psidx/psidx.hpp"
#include "succinct/layout/label_chunks.hpp"
#include "support/files.hpp"
#include "support/runtime.hpp"

/// Takes the place of the C library's, in this whole program.
extern "C" int sched_getaffinity(pid_t /*pid*/, std::size_t cpusetsize, cpu_set_t* cpuset) noexcept {
  CPU_ZERO_S(cpusetsize, cpuset);
  for (int core = 0; core < 64; ++core) CPU_SET_S(core, cpusetsize, cpuset);
  return 0;
}

namespace psidx::detail {
namespace {

u64 own_status(std::string_view key) {
  std::ifstream status("/proc/self/status");
  u64 number = 0;
  for (std::string word; status >> word;) {
    if (word == key) status >> number;
  }
  return number;
}

/// Whether `check` returns true in a child process, within a minute.
template <class Check>
bool holds_in_a_child(Check check) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    _exit([&]() noexcept { return check() ? 0 : 1; }());
  }
  int status = -1;
  waitpid(child, &status, 0);
  return status == 0;
}

/// Builds an index, and counts and locates enough patterns in it to keep many threads busy.
bool builds_and_answers(unsigned threads, u64 size = 40'000) {
  constexpr u64 length = 24;
  std::mt19937 random(1);
  std::string text(size, '\0');
  for (char& letter : text) letter = "ACGT"[random() % 4];
  const Index index = IndexBuilder({.threads = threads}).add_text("r", text).finish();
  std::vector<std::string_view> patterns(20'000);
  for (u64 start = 0; start < patterns.size(); ++start)
    patterns[start] = std::string_view(text).substr(start, length);
  return index.count_many(patterns, {.threads = threads}) == std::vector<u64>(patterns.size(), 1) &&
         std::cmp_equal(index.locate("A", {.threads = threads}).size(), std::ranges::count(text, 'A'));
}

TEST_CASE("a build and its queries run on many threads") { CHECK(builds_and_answers(8, 600'000)); }

TEST_CASE("nested calls share one allowance of threads, and do all their work") {
  const unsigned threads = GENERATE(2, 5);
  std::atomic<unsigned> busy = 0;
  std::atomic<bool> has_exceeded = false;
  std::vector<std::vector<u64>> delivered(6);
  for_each_task(delivered.size(), threads, [&](u64 outer) {
    u64 next = 0;
    const auto work = [&](u64 /*job*/) {
      for_each_task(3, 0, [&](u64 /*task*/) {
        if (++busy > threads) has_exceeded = true;
        std::this_thread::sleep_for(std::chrono::microseconds(100));
        --busy;
      });
    };
    run_in_order<u64>(
        0, [&](u64& job) { return (job = next++) < 40; }, work,
        [&](u64 job) { delivered[outer].push_back(job); });
  });
  std::vector<u64> expected(40);
  std::iota(expected.begin(), expected.end(), 0);
  CHECK(delivered == std::vector(delivered.size(), expected));
  CHECK_FALSE(has_exceeded);
}

TEST_CASE("tasks run at the same time, on as many threads as are allowed") {
  const unsigned threads = usable_threads(8);
  std::atomic<unsigned> arrived = 0;
  std::atomic<unsigned> met_all = 0;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  for_each_task(threads, threads, [&](u64 /*task*/) {
    ++arrived;
    while (arrived < threads && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    if (arrived == threads) ++met_all;
  });
  CHECK(met_all == threads);
}

TEST_CASE("an encoding that is cancelled stops, and says so") {
  const std::vector<u64> counts{100'000 * label_chunk_size};
  std::atomic<u64> reads = 0;
  const LabelSource source{counts, [&](u64 first, std::span<Label> /*out*/) {
                             ++reads;
                             if (first == label_chunk_size) throw IoError("cancelled");
                           }};
  const ThreadLimit threads(4);
  CHECK_THROWS_AS(encode_chunks(source, [](u64 /*first*/, std::span<Label> /*labels*/) { return [] {}; }),
                  IoError);
  CHECK(reads <= 1 + 4 * jobs_per_thread);
}

TEST_CASE("a child that is forked after a threaded query answers too") {
  REQUIRE(builds_and_answers(16));
  CHECK(holds_in_a_child([] { return builds_and_answers(16); }));
}

TEST_CASE("the work is done though no thread can start") {
  if (test::skips_under_a_sanitizer()) return;
  // A cap on threads does not bind root. A stack that cannot be mapped makes them fail in the same way.
  CHECK(holds_in_a_child([] {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, u64{1} << 60);
    return pthread_setattr_default_np(&attributes) == 0 && builds_and_answers(0, 600'000);
  }));
}

TEST_CASE("threads and memory keep within ulimit -v and ulimit -d") {
  if (test::skips_under_a_sanitizer() || test::skips_under_an_emulator()) return;
  const bool is_address_space = GENERATE(true, false);
  const u64 room = u64{GENERATE(100U, 700U)} << 20;
  CHECK(holds_in_a_child([&] {
    const u64 bytes = (own_status(is_address_space ? "VmSize:" : "VmData:") << 10) + room;
    const rlimit limit{bytes, bytes};
    return setrlimit(is_address_space ? RLIMIT_AS : RLIMIT_DATA, &limit) == 0 && available_threads() < 64 &&
           BuildLimits(0, 0).memory < room && builds_and_answers(0, 600'000);
  }));
}

TEST_CASE("the quota of CPU time is the least of the control groups', rounded up") {
  const test::TemporaryFolder root;
  CHECK(cpu_quota(root.path()) == std::nullopt);
  SECTION("version 2") {
    root.write("proc/self/cgroup", "0::/job/step\n");
    root.write("sys/fs/cgroup/job/step/cpu.max", "max 100000\n");
    CHECK(cpu_quota(root.path()) == std::nullopt);
    root.write("sys/fs/cgroup/job/cpu.max", "250000 100000\n");
    CHECK(cpu_quota(root.path()) == 3U);
  }
  SECTION("version 1") {
    root.write("proc/self/cgroup", "6:cpuset:/other\n5:cpu,cpuacct:/docker/1\n");
    root.write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n");
    root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
    CHECK(cpu_quota(root.path()) == std::nullopt);
    root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n");
    CHECK(cpu_quota(root.path()) == 1U);
  }
}

}  // namespace
}  // namespace psidx::detail
