#include <chrono>
#include <memory>
#include <thread>

#include "tools/front/python/jobs/jobs.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::python {

// Python handles signals only in the calling thread. That thread checks for one every 50 ms, since
// each check must wait for the GIL.
Progress heeding_signals() {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds pause(50);
  return [pause, caller = std::this_thread::get_id(),
          next = std::make_shared<Clock::time_point>(Clock::now() + pause)](double) {
    if (std::this_thread::get_id() != caller || Clock::now() < *next) return;
    const nb::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    *next = Clock::now() + pause;
  };
}

nb::ndarray<nb::numpy, double> to_numpy(std::vector<double> values) {
  auto held = std::make_unique<std::vector<double>>(std::move(values));
  const nb::capsule owner(
      held.get(), [](void* list) noexcept { delete static_cast<std::vector<double>*>(list); });
  std::vector<double>& list = *held.release();
  return {list.data(), {list.size()}, owner};
}

}  // namespace beamgrid::python

// The extension _core translates the exceptions of this one too.
NB_MODULE(_tools, module) {
  using namespace beamgrid::python;
  spell_as_keywords();
  module.def("all_cores", beamgrid::all_cores);
  module.def("with_warnings", [](const nb::callable& job, const nb::args& arguments) {
    const beamgrid::WarningSink sink;
    const nb::object result = job(*arguments);
    return std::pair(result, sink.texts());
  });
  bind_cross_sections(module);
  bind_grids(module);
}
