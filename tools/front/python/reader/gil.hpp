// Gives up and takes Python's GIL, also in a daemon thread that outlives the interpreter.
//
// Once Python is exiting, it ends each thread that asks for the GIL with pthread_exit. That unwinds
// the thread's C++ frames, and aborts the process at the first destructor that is running. So such
// a thread is made to sleep until the process ends instead, as Python itself does from 3.14 on.
#pragma once

#include <nanobind/nanobind.h>
#include <unistd.h>

namespace beamgrid::python {

/// Calls a function of Python's C interface that may wait for the GIL.
template <class Call>
auto sleeping_at_exit(const Call& call) noexcept {
  try {
    return call();
  } catch (...) {
    for (;;) pause();
  }
}

class GilReleased {
 public:
  GilReleased() = default;
  ~GilReleased() {
    sleeping_at_exit([this] { PyEval_RestoreThread(state_); });
  }
  GilReleased(const GilReleased&) = delete;
  GilReleased& operator=(const GilReleased&) = delete;

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

class GilHeld {
 public:
  GilHeld() = default;
  ~GilHeld() {
    sleeping_at_exit([this] { PyGILState_Release(state_); });
  }
  GilHeld(const GilHeld&) = delete;
  GilHeld& operator=(const GilHeld&) = delete;

 private:
  PyGILState_STATE state_ = sleeping_at_exit([] {
    // A worker thread has no state of its own yet, and an exiting Python can't make one.
    while (Py_IsInitialized() == 0) pause();
    return PyGILState_Ensure();
  });
};

/// function(*arguments). Python code gives up the GIL now and then, and asks for it again.
inline nanobind::object call_python(nanobind::handle function, const nanobind::tuple& arguments) {
  PyObject* result =
      sleeping_at_exit([&] { return PyObject_CallObject(function.ptr(), arguments.ptr()); });
  if (result == nullptr) throw nanobind::python_error();
  return nanobind::steal(result);
}

}  // namespace beamgrid::python
