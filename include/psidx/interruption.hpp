#pragma once

#include <functional>
#include <memory>

namespace psidx {

/// Lets a caller end long queries. While it lives, the queries that its thread makes call `check` on that
/// thread, about twenty times a second. What `check` throws ends the query, and reaches the caller.
///
/// A build calls its `on_progress` instead.
class InterruptionScope {
 public:
  explicit InterruptionScope(std::function<void()> check);
  InterruptionScope(const InterruptionScope&) = delete;
  InterruptionScope& operator=(const InterruptionScope&) = delete;
  ~InterruptionScope();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Calls the `check` of this thread's scope, if there is one and it is due: for the caller's own long loops.
void check_interruption();

}  // namespace psidx
