// simulate.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tools/front/python/jobs/jobs.hpp"
#include "tools/jobs/simulate/simulate.hpp"

namespace beamgrid::python {
namespace {

/// The report's JSON, and the card. Paths come as bytes, and an empty text is an option not given.
std::pair<std::string, std::string> simulate_machine(
    const nb::bytes& machine, bool is_text, const std::vector<std::string>& changes,
    const std::string& accelerator, const std::string& parameters, const std::string& engine,
    const nb::bytes& program, const nb::bytes& keep, std::uint64_t seed, int threads) {
  const std::string given(machine.c_str(), machine.size());
  simulate::Request request;
  if (!engine.empty())
    request.engine = engine == "builtin" ? simulate::Engine::builtin : simulate::Engine::guineapig;
  request.program.assign(program.c_str(), program.size());
  if (keep.size() > 0) request.keep = std::string(keep.c_str(), keep.size());
  request.seed = seed;
  request.threads = threads;
  request.progress = heeding_signals();

  const GilReleased unlocked;
  const DeckChoice deck{accelerator, parameters};
  const Machine opened = is_text ? parse_machine(given, "the machine", deck, changes)
                                 : open_machine(given, deck, changes);
  const simulate::Simulation result = simulate::simulate(opened, request);
  if (result.fit && result.poor())
    warn(fmt::format("the fit is poor: {}", fmt::join(result.fit->faults(), "; ")));
  return {simulate::json_report(opened, result).text(), result.card};
}

}  // namespace

void bind_simulation(nb::module_& module) {
  module.def("simulate", simulate_machine);
}

}  // namespace beamgrid::python
