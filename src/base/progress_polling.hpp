#pragma once

/// Lets long work report its progress, and be cancelled, without knowing whether anyone watches it.

#include "base/word.hpp"

namespace psidx::detail {

class ProgressMeter;

/// While it lives, the polls of its thread go to a meter, as do those of the work that it gives to other
/// threads. With a null meter, or one that has no handler, they go nowhere.
class ProgressScope {
 public:
  explicit ProgressScope(ProgressMeter* meter);
  ProgressScope(const ProgressScope&) = delete;
  ProgressScope& operator=(const ProgressScope&) = delete;
  ~ProgressScope();

  /// Where this thread's polls go, if anywhere.
  static ProgressMeter* current();

 private:
  ProgressMeter* outer_;
};

/// Lets the meter report, if a report is due. It throws once the work is cancelled.
void poll_progress();

/// For a loop whose steps are too short to poll at each.
class PollCounter {
 public:
  PSIDX_INLINE void step() {
    if (++steps_ == 0) [[unlikely]]
      poll_progress();
  }

 private:
  u16 steps_ = 0;
};

}  // namespace psidx::detail
