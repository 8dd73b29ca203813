#pragma once

/// All the library's threads. None is started for one job, and none outlives the call that started it.
///
/// `threads` may be 0, for all that the process may use. A call that is made inside another, or inside a
/// ThreadLimit, shares the threads of that one. What a job throws ends the work and reaches the caller.
/// A thread polls (base/progress_polling.hpp) after each job, and while it waits for the others.

#include <functional>
#include <memory>
#include <vector>

#include "base/word.hpp"

namespace psidx::detail {

class ThreadPool;

/// The most threads that a call from here would get, if it asked for `threads`.
unsigned usable_threads(unsigned threads = 0);

/// While it lives, the calls that its thread makes share one set of at most `threads` threads.
class ThreadLimit {
 public:
  explicit ThreadLimit(unsigned threads);
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;
  ~ThreadLimit();

 private:
  std::unique_ptr<ThreadPool> pool_;
};

/// Calls `work(i)` for each i below `count`, in any order.
void for_each_task(u64 count, unsigned threads, const std::function<void(u64)>& work);

/// How many jobs `run_in_order` may have under way for each thread.
inline constexpr u64 jobs_per_thread = 3;

/// `run_in_order` for jobs that the caller keeps. Each of the three steps gets the number of a slot.
struct OrderedSteps {
  std::function<void(u64 slots)> make_slots;
  std::function<bool(u64)> prepare;
  std::function<void(u64)> work;
  std::function<void(u64)> deliver;
};
void run_steps_in_order(unsigned threads, const OrderedSteps& steps);

/// A pipeline: `prepare(job)` until it returns false, `work(job)` for several jobs at once, and
/// `deliver(job)` in the order of preparation. The first and last take one job at a time. A few Job objects
/// are used over and over, so that memory is bounded and their buffers are allocated once.
template <class Job, class Prepare, class Work, class Deliver>
void run_in_order(unsigned threads, Prepare prepare, Work work, Deliver deliver) {
  std::vector<std::unique_ptr<Job>> jobs;
  run_steps_in_order(threads, {.make_slots =
                                   [&](u64 slots) {
                                     while (jobs.size() < slots) jobs.push_back(std::make_unique<Job>());
                                   },
                               .prepare = [&](u64 slot) { return prepare(*jobs[slot]); },
                               .work = [&](u64 slot) { work(*jobs[slot]); },
                               .deliver = [&](u64 slot) { deliver(*jobs[slot]); }});
}

}  // namespace psidx::detail
