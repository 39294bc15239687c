// The built-in engine's CPU time beside GuineaPig's, and how its mean loss converges.
//
// bench_collision [time | convergence]      It times GuineaPig where `guinea` is on the PATH.
#include <fmt/format.h>
#include <sys/resource.h>

#include <cstdio>
#include <string>
#include <utility>

#include "tools/jobs/simulate/builtin/engine.hpp"
#include "tools/jobs/simulate/figures.hpp"
#include "tools/jobs/simulate/guineapig/processes.hpp"
#include "tools/jobs/simulate/guineapig/runs.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace {

using namespace beamgrid;
using namespace beamgrid::simulate;

double cpu_seconds(int who) {
  rusage usage{};
  getrusage(who, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

Estimate mean_loss(const Machine& machine, const Resolution& resolution) {
  FigureMeter meter(machine);
  for (const builtin::Tally& run : builtin::collide(machine, resolution, 1, 1, [](double) {})) {
    meter.start_run(run.luminosity[Channel::ee]);
    const auto& [plus, minus] = run.events[Channel::ee];
    for (std::size_t k = 0; k < plus.size(); ++k) {
      meter.add(plus[k] / machine.bunch.plus.energy, minus[k] / machine.bunch.minus.energy);
    }
  }
  Simulation result;
  meter.finish(result);
  return {(result.mean_loss.plus + result.mean_loss.minus) / 2,
          result.noise.value_or(Noise()).mean_loss};
}

/// GuineaPig's runs all cost the same, so one of them is timed.
void time_both(const char* name) {
  const Machine machine = open_machine(name);
  const Resolution resolution = builtin::choose_resolution(machine, beam_beam(machine));
  const double start = cpu_seconds(RUSAGE_SELF);
  builtin::collide(machine, resolution, 1, 1, [](double) {});
  const double ours = cpu_seconds(RUSAGE_SELF) - start;
  fmt::print("{}\n  built-in:  {} runs of {:.2f} s\n", name, resolution.runs,
             ours / resolution.runs);
  if (!find_program("guinea")) return fmt::print("  GuineaPig is not on the PATH\n");

  Plan plan = make_plan(machine, 1);
  const int runs = std::exchange(plan.runs, 1);
  const double before = cpu_seconds(RUSAGE_CHILDREN);
  Runs(machine, plan, std::nullopt, 1).finish("guinea", 1, [](double) {});
  const double one = cpu_seconds(RUSAGE_CHILDREN) - before;
  fmt::print("  GuineaPig: {} runs of {:.1f} s\n  ratio: {:.0f} for a run, {:.0f} for all runs\n",
             runs, one, one * resolution.runs / ours, one * runs / ours);
}

void converge(const char* name) {
  const Machine machine = open_machine(name);
  const Resolution usual = builtin::choose_resolution(machine, beam_beam(machine));
  const Estimate first = mean_loss(machine, usual);
  fmt::print("| `{}` | ±{:.1f} |", name, 100 * first.error / first.value);
  const auto refine = [&](int Resolution::*setting, int factor) {
    Resolution finer = usual;
    finer.*setting *= factor;
    if (setting == &Resolution::macroparticles) finer.runs = std::max(2, finer.runs / factor);
    fmt::print(" {:+.1f} |", 100 * (mean_loss(machine, finer).value / first.value - 1));
    std::fflush(stdout);
  };
  for (const auto setting :
       {&Resolution::cells_x, &Resolution::cells_y, &Resolution::slices, &Resolution::steps}) {
    refine(setting, 2);
  }
  refine(&Resolution::macroparticles, 4);
  fmt::print("\n");
}

}  // namespace

int main(int argc, char** argv) {
  const std::string part = argc > 1 ? argv[1] : "";
  if (part != "convergence") time_both("ilc-500-2013");
  if (part == "time") return 0;
  fmt::print(
      "The change of the mean loss, in %\n"
      "| design | noise | 2 × columns | 2 × rows | 2 × slices | 2 × steps | 4 × macro-particles |\n"
      "|---|---|---|---|---|---|---|\n");
  for (const char* name : {"clic-3000-2010", "ilc-500-2013", "fccee-zh-2025", "ilc-250-2017"})
    converge(name);
}
