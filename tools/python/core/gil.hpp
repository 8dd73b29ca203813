/// Giving up the GIL and taking it back. Every way into Python from a long call is here, since each may be
/// where a daemon thread ends.
#pragma once

#include <nanobind/nanobind.h>

#include <utility>

#include "psidx/interruption.hpp"

namespace psidx::python {

namespace nb = nanobind;

/// Holds the GIL while it lives, on any thread.
class Locked {
 public:
  Locked();
  Locked(const Locked&) = delete;
  Locked& operator=(const Locked&) = delete;
  ~Locked() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_ = PyGILState_UNLOCKED;
};

/// Lets Python handle signals, and throws what a handler raises: KeyboardInterrupt for Ctrl-C.
void check_signals();

/// Releases the GIL while it lives. Meanwhile the library's queries check for signals.
class Unlocked {
 public:
  Unlocked() = default;
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
  ~Unlocked();

 private:
  InterruptionScope interruptions_{check_signals};
  PyThreadState* thread_ = PyEval_SaveThread();
};

/// What `work()` returns, run without the GIL.
template <class Work>
auto without_gil(Work work) {
  const Unlocked unlocked;
  return work();
}

/// `function(*arguments)`, for a function that may give up the GIL, as any that is written in Python may.
nb::object call_python(nb::handle function, const nb::tuple& arguments = nb::tuple());

}  // namespace psidx::python
