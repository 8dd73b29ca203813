#pragma once

/// The scheduler under base/parallel.hpp, which is what the rest of the library uses.

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "base/progress_polling.hpp"

namespace psidx::detail {

/// Work that comes in steps, which any thread of a team may take. The team's lock guards all its state.
class TeamWork {
 public:
  using Lock = std::unique_lock<std::mutex>;

  virtual ~TeamWork() = default;

  /// Whether a step can begin now. The work is over once none can, and none is under way.
  [[nodiscard]] virtual bool has_step() const = 0;
  /// Claims a step, and does it by way of `Team::unlocked`.
  virtual void take_step(Lock& lock) = 0;

 private:
  friend class Team;

  /// The work whose step began this one, if any.
  const TeamWork* outer_ = nullptr;
  /// Where the polls of its steps go.
  ProgressMeter* meter_ = nullptr;
  u64 steps_under_way_ = 0;
  std::exception_ptr error_;
};

/// The thread that makes it, and others that start as work waits for them and end with the team. So nothing
/// is left for `fork` to break, and if the system refuses a thread, the work is shared among fewer.
///
/// A step may run more work on the same team. Its thread helps with that alone until it is over, so that a
/// short step never waits behind a long one that has nothing to do with it.
class Team {
 public:
  /// While it lives, it is the current team of this thread and of those that it starts.
  explicit Team(unsigned size);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  /// Null outside any team.
  static Team* current();
  /// The most threads that it may have, with the one that made it.
  [[nodiscard]] unsigned size() const { return size_; }

  /// Returns once `work` is over. After a step has thrown, no other begins, and this throws the same.
  void run(TeamWork& work);

  /// Calls `step` without the lock, having first called in another thread if more steps are waiting.
  template <class Step>
  void unlocked(TeamWork::Lock& lock, Step step) {
    recruit();
    lock.unlock();
    step();
    poll_progress();
    lock.lock();
  }

 private:
  [[nodiscard]] TeamWork* waiting_work(const TeamWork* within) const;
  void take_step(TeamWork& work, TeamWork::Lock& lock);
  void wait(TeamWork& work, TeamWork::Lock& lock);
  void recruit();
  void serve();

  unsigned size_;
  Team* outer_team_;
  const TeamWork* outer_work_;

  std::mutex mutex_;
  /// For threads that have no work, and for those that wait inside `run`.
  std::condition_variable idle_;
  std::condition_variable inside_run_;
  std::vector<TeamWork*> open_work_;
  std::vector<std::thread> threads_;
  unsigned idle_count_ = 0;
  bool can_grow_ = true;
  bool is_ending_ = false;
};

}  // namespace psidx::detail
