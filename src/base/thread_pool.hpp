#pragma once

/// The scheduler under base/parallel.hpp, which is what the rest of the library uses.

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "base/progress_polling.hpp"

namespace psidx::detail {

/// Work that comes in steps, which any thread of a pool may take. The pool's lock guards all its state.
class PoolWork {
 public:
  using Lock = std::unique_lock<std::mutex>;

  virtual ~PoolWork() = default;

  /// Whether a step can begin now. The work is over once none can, and none is under way.
  [[nodiscard]] virtual bool has_step() const = 0;
  /// Claims a step, and does it by way of `ThreadPool::unlocked`.
  virtual void take_step(Lock& lock) = 0;

 private:
  friend class ThreadPool;

  /// The work whose step began this one, if any.
  const PoolWork* outer_ = nullptr;
  /// Where the polls of its steps go.
  ProgressMeter* meter_ = nullptr;
  u64 steps_under_way_ = 0;
  std::exception_ptr error_;
};

/// The thread that makes it, and others that start as work waits for them and end with the pool. So nothing
/// is left for `fork` to break, and if the system refuses a thread, the work is shared among fewer.
///
/// A step may run more work on the same pool. Its thread helps with that alone until it is over, so that a
/// short step never waits behind a long one that has nothing to do with it.
class ThreadPool {
 public:
  /// While it lives, it is the current pool of this thread and of those that it starts.
  explicit ThreadPool(unsigned size);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  /// Null outside any pool.
  static ThreadPool* current();
  /// The most threads that it may have, with the one that made it.
  [[nodiscard]] unsigned size() const { return size_; }

  /// Returns once `work` is over. After a step has thrown, no other begins, and this throws the same.
  void run(PoolWork& work);

  /// Calls `step` without the lock, having first called in another thread if more steps are waiting.
  template <class Step>
  void unlocked(PoolWork::Lock& lock, Step step) {
    add_worker();
    lock.unlock();
    step();
    poll_progress();
    lock.lock();
  }

 private:
  [[nodiscard]] PoolWork* waiting_work(const PoolWork* within) const;
  void take_step(PoolWork& work, PoolWork::Lock& lock);
  void wait(PoolWork& work, PoolWork::Lock& lock);
  void add_worker();
  void serve();

  unsigned size_;
  ThreadPool* outer_pool_;
  const PoolWork* outer_work_;

  std::mutex mutex_;
  /// For threads that have no work, and for those that wait inside `run`.
  std::condition_variable idle_;
  std::condition_variable inside_run_;
  std::vector<PoolWork*> open_work_;
  std::vector<std::thread> threads_;
  unsigned idle_count_ = 0;
  bool can_grow_ = true;
  bool is_ending_ = false;
};

}  // namespace psidx::detail
