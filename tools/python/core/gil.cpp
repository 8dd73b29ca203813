#include "gil.hpp"

#include <unistd.h>

#include "daemon_threads.h"

namespace psidx::python {
namespace {

template <class Enter>
void sleep_if_ended(Enter enter_python) {
  psidx_sleep_if_ended([](void* enter) { (*static_cast<Enter*>(enter))(); }, &enter_python);
}

}  // namespace

Locked::Locked() {
  // A thread can get no new state from an interpreter that is gone.
  while (PyGILState_GetThisThreadState() == nullptr && Py_IsInitialized() == 0) pause();
  sleep_if_ended([this] { state_ = PyGILState_Ensure(); });
}

Unlocked::~Unlocked() {
  sleep_if_ended([this] { PyEval_RestoreThread(thread_); });
}

void check_signals() {
  const Locked locked;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

nb::object call_python(nb::handle function, const nb::tuple& arguments) {
  PyObject* result = nullptr;
  sleep_if_ended([&] { result = PyObject_CallObject(function.ptr(), arguments.ptr()); });
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

}  // namespace psidx::python
