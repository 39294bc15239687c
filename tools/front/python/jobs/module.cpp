// The extension's entry point, and how its messages spell a job's parameters: as keywords.
#include <fmt/ranges.h>

#include <chrono>
#include <memory>
#include <thread>

#include "formats/tables/labels.hpp"
#include "formats/text/spell.hpp"
#include "tools/front/python/jobs/jobs.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::python {
namespace {

std::string keyword_of(std::string_view name) {
  return name == "size" ? "sizes" : std::string(name);
}

std::string literal_of(const std::string& value) {
  if (value.empty()) return "True";
  return value.find_first_not_of("0123456789.-+e") == std::string::npos ? value : '"' + value + '"';
}

// All the settings of a card go into one dictionary.
std::string keywords_of(const std::vector<spell::Setting>& list) {
  std::vector<std::string> keywords;
  std::vector<std::string> card;
  for (auto [name, value] : list) {
    std::erase(value, '\'');
    const std::size_t equals = value.find('=');
    if (name == "set") {
      card.push_back(
          fmt::format("\"{}\": {}", value.substr(0, equals), literal_of(value.substr(equals + 1))));
    } else {
      keywords.push_back(keyword_of(name) + '=' + literal_of(value));
    }
  }
  if (!card.empty()) keywords.push_back(fmt::format("set={{{}}}", fmt::join(card, ", ")));
  return fmt::format("{}", fmt::join(keywords, ", "));
}

// `job` may be followed by its grid.
std::string call_of(std::string_view job, const std::vector<spell::Setting>& list) {
  const std::string_view name = job.substr(0, job.find(' '));
  std::string arguments = keywords_of(list);
  if (!is_one_of(name, "build fit simulate validate xsec"))
    return fmt::format("the program's job {}{}", name, list.empty() ? "" : " with " + arguments);
  if (name != job)
    arguments =
        fmt::format("\"{}\"{}{}", job.substr(name.size() + 1), list.empty() ? "" : ", ", arguments);
  return fmt::format("beamgrid.{}({})", name, arguments);
}

}  // namespace

// Python handles signals only in the calling thread. That thread checks for one every 50 ms, since
// each check must wait for the GIL.
Progress heeding_signals() {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds pause(50);
  return [pause, caller = std::this_thread::get_id(),
          next = std::make_shared<Clock::time_point>(Clock::now() + pause)](double) {
    if (std::this_thread::get_id() != caller || Clock::now() < *next) return;
    const GilHeld lock;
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
  beamgrid::spell::as({keyword_of, keywords_of, call_of});
  module.def("all_cores", beamgrid::all_cores);
  module.def("with_warnings", [](const nb::callable& job, const nb::args& arguments) {
    const beamgrid::WarningSink sink;
    const nb::object result = call_python(job, arguments);
    return std::pair(result, sink.texts());
  });
  bind_cross_sections(module);
  bind_grids(module);
  bind_simulation(module);
}
