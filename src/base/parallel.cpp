#include "base/parallel.hpp"

#include <optional>

#include "base/available_threads.hpp"
#include "base/thread_pool.hpp"

namespace psidx::detail {
namespace {

class IndependentTasks final : public PoolWork {
 public:
  IndependentTasks(u64 count, const std::function<void(u64)>& work) : count_(count), work_(&work) {}

  [[nodiscard]] bool has_step() const override { return next_ < count_; }
  void take_step(Lock& lock) override {
    ThreadPool::current()->unlocked(lock, [this, task = next_++] { (*work_)(task); });
  }

 private:
  u64 count_;
  const std::function<void(u64)>* work_;
  u64 next_ = 0;
};

/// Job j has the slot j % slots. Jobs leave in order, so the slot that comes round is the first to be free.
class OrderedJobs final : public PoolWork {
 public:
  OrderedJobs(const OrderedSteps& steps, u64 slots, u64 prepared)
      : steps_(&steps), is_worked_(slots), prepared_(prepared) {}

  [[nodiscard]] bool has_step() const override { return can_deliver() || can_work() || can_prepare(); }
  void take_step(Lock& lock) override {
    if (can_deliver()) return deliver(lock);
    can_work() ? work(lock) : prepare(lock);
  }

 private:
  [[nodiscard]] u64 slot_of(u64 job) const { return job % is_worked_.size(); }
  [[nodiscard]] bool can_deliver() const { return !is_delivering_ && is_worked_[slot_of(delivered_)]; }
  [[nodiscard]] bool can_work() const { return begun_ < prepared_; }
  [[nodiscard]] bool can_prepare() const {
    return may_prepare_ && prepared_ - delivered_ < is_worked_.size();
  }

  void prepare(Lock& lock) {
    may_prepare_ = false;
    bool has_job = false;
    ThreadPool::current()->unlocked(lock,
                                    [&, slot = slot_of(prepared_)] { has_job = steps_->prepare(slot); });
    may_prepare_ = has_job;
    if (has_job) ++prepared_;
  }
  void work(Lock& lock) {
    const u64 slot = slot_of(begun_++);
    ThreadPool::current()->unlocked(lock, [&] { steps_->work(slot); });
    is_worked_[slot] = true;
  }
  void deliver(Lock& lock) {
    is_delivering_ = true;
    ThreadPool::current()->unlocked(lock, [this, slot = slot_of(delivered_)] { steps_->deliver(slot); });
    is_worked_[slot_of(delivered_++)] = false;
    is_delivering_ = false;
  }

  const OrderedSteps* steps_;
  std::vector<bool> is_worked_;
  u64 prepared_;
  u64 begun_ = 0;
  u64 delivered_ = 0;
  bool may_prepare_ = true;
  bool is_delivering_ = false;
};

/// The pool of the enclosing call, or else a new one, which `own` keeps.
ThreadPool& pool_for(unsigned threads, std::optional<ThreadPool>& own) {
  return ThreadPool::current() != nullptr ? *ThreadPool::current() : own.emplace(usable_threads(threads));
}

}  // namespace

unsigned usable_threads(unsigned threads) {
  if (threads == 1) return 1;
  const unsigned most =
      ThreadPool::current() != nullptr ? ThreadPool::current()->size() : available_threads();
  return threads == 0 ? most : std::min(threads, most);
}

ThreadLimit::ThreadLimit(unsigned threads) : pool_(std::make_unique<ThreadPool>(usable_threads(threads))) {}
ThreadLimit::~ThreadLimit() = default;

void for_each_task(u64 count, unsigned threads, const std::function<void(u64)>& work) {
  if (count <= 1 || threads == 1) {
    for (u64 i = 0; i < count; ++i) {
      work(i);
      poll_progress();
    }
    return;
  }
  IndependentTasks tasks(count, work);
  std::optional<ThreadPool> own;
  pool_for(threads, own).run(tasks);
}

void run_steps_in_order(unsigned threads, const OrderedSteps& steps) {
  const auto finish = [&](u64 slot) {
    steps.work(slot);
    steps.deliver(slot);
    poll_progress();
  };
  const bool is_alone =
      threads == 1 || (ThreadPool::current() != nullptr && ThreadPool::current()->size() == 1);
  steps.make_slots(is_alone ? 1 : 2);
  if (is_alone) {
    while (steps.prepare(0)) finish(0);
    return;
  }
  if (!steps.prepare(0)) return;
  if (!steps.prepare(1)) return finish(0);

  std::optional<ThreadPool> own;
  ThreadPool& pool = pool_for(threads, own);
  const u64 slots = jobs_per_thread * pool.size();
  steps.make_slots(slots);
  OrderedJobs jobs(steps, slots, 2);
  pool.run(jobs);
}

}  // namespace psidx::detail
