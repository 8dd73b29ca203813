#include "base/thread_pool.hpp"

#include <chrono>
#include <system_error>

namespace psidx::detail {
namespace {

/// The pool that this thread belongs to, and the work whose step it is taking.
struct Membership {
  ThreadPool* pool = nullptr;
  const PoolWork* work = nullptr;
};

Membership& membership() {
  thread_local Membership own;
  return own;
}

}  // namespace

ThreadPool::ThreadPool(unsigned size)
    : size_(size),
      outer_pool_(std::exchange(membership().pool, this)),
      outer_work_(std::exchange(membership().work, nullptr)) {}

ThreadPool::~ThreadPool() {
  {
    const PoolWork::Lock lock(mutex_);
    is_ending_ = true;
  }
  idle_.notify_all();
  for (std::thread& thread : threads_) thread.join();
  membership() = {outer_pool_, outer_work_};
}

ThreadPool* ThreadPool::current() { return membership().pool; }

void ThreadPool::run(PoolWork& work) {
  PoolWork::Lock lock(mutex_);
  work.outer_ = membership().work;
  work.meter_ = ProgressScope::current();
  open_work_.push_back(&work);
  while (true) {
    if (PoolWork* const waiting = waiting_work(&work)) {
      take_step(*waiting, lock);
    } else if (work.steps_under_way_ > 0) {
      wait(work, lock);
    } else {
      break;
    }
  }
  std::erase(open_work_, &work);
  if (work.error_) std::rethrow_exception(work.error_);
}

/// The newest comes first, since a step of older work may be waiting for it. A null `within` admits all.
PoolWork* ThreadPool::waiting_work(const PoolWork* within) const {
  for (u64 i = open_work_.size(); i-- > 0;) {
    PoolWork* const work = open_work_[i];
    if (work->error_ || !work->has_step()) continue;
    const PoolWork* outer = work;
    while (outer != nullptr && outer != within) outer = outer->outer_;
    if (outer == within) return work;
  }
  return nullptr;
}

void ThreadPool::take_step(PoolWork& work, PoolWork::Lock& lock) {
  const PoolWork* const outer = std::exchange(membership().work, &work);
  const ProgressScope scope(work.meter_);
  ++work.steps_under_way_;
  try {
    work.take_step(lock);
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    if (!work.error_) work.error_ = std::current_exception();
  }
  membership().work = outer;
  if (--work.steps_under_way_ == 0) inside_run_.notify_all();
}

void ThreadPool::wait(PoolWork& work, PoolWork::Lock& lock) {
  constexpr std::chrono::milliseconds interval(50);
  if (work.meter_ == nullptr) return inside_run_.wait(lock);
  if (inside_run_.wait_for(lock, interval) == std::cv_status::no_timeout) return;
  std::exception_ptr error;
  lock.unlock();
  try {
    poll_progress();
  } catch (...) {
    error = std::current_exception();
  }
  lock.lock();
  if (!work.error_) work.error_ = error;
}

/// Calls in one thread, which calls in the next if there is still work.
void ThreadPool::add_worker() {
  if (waiting_work(nullptr) == nullptr) return;
  inside_run_.notify_all();
  if (idle_count_ > 0) return idle_.notify_one();
  if (!can_grow_ || threads_.size() + 1 >= size_) return;
  try {
    threads_.emplace_back([this] { serve(); });
  } catch (const std::system_error&) {
    can_grow_ = false;
  }
}

void ThreadPool::serve() {
  membership().pool = this;
  PoolWork::Lock lock(mutex_);
  while (!is_ending_) {
    if (PoolWork* const waiting = waiting_work(nullptr)) {
      take_step(*waiting, lock);
    } else {
      ++idle_count_;
      idle_.wait(lock);
      --idle_count_;
    }
  }
}

}  // namespace psidx::detail
