// Times a grid of states beside one that has only leptons and photons: bench_states GRID OTHER
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <vector>

#include "libgrid/internal/access.hpp"
#include "tests/benchmark/timing.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid::benchmark {
namespace {

constexpr std::size_t count = stretch;

double best_milliseconds(const std::function<void()>& task) {
  double best = HUGE_VAL;
  for (int round = 0; round < 7; ++round) best = std::min(best, 1e3 * seconds(task));
  return best;
}

void time_states(const std::string& name, const std::string& other_name) {
  const Grid grid = Grid::open(name);
  const Grid other = Grid::open(other_name);
  const Metadata& metadata = grid.metadata();
  fmt::print("{} states, {:.1f} MB: open {:.1f} ms; with its id {:.1f} ms; a slice {:.2f} ms\n",
             metadata.partons.minus.size(),
             1e-6 * static_cast<double>(std::filesystem::file_size(find_grid(name))),
             best_milliseconds([&] { Grid::open(name); }),
             best_milliseconds([&] { Grid::open(name).id(); }),
             best_milliseconds([&] { grid.at(Scale::from_mu(1000)); }));

  // ln x or ln(1-x) is even down to 1e-4, and ln μ from 100 GeV to 10 TeV.
  Uniform uniform(1);
  std::vector<Fraction> x;
  std::vector<Scale> scales;
  for (std::size_t k = 0; k < 2 * count; ++k) {
    const double t = 0.5 * std::pow(2e-4, uniform());
    x.push_back(uniform() < 0.5 ? Fraction::from_x(t) : Fraction::from_omx(t));
    scales.push_back(Scale::from_mu(100 * std::pow(100, uniform())));
  }
  const auto luminosity = [&](const Grid& of, int plus, int minus) -> Task {
    return [&, plus, minus](std::size_t begin, std::size_t end) {
      for (std::size_t k = begin; k < end; ++k)
        of.luminosity(plus, minus, x[k], x[k + count], scales[k]);
    };
  };
  std::vector<double> phi(metadata.partons.minus.size() * grid.components());
  std::vector<Task> tasks{luminosity(other, -other.metadata().lepton, other.metadata().lepton),
                          luminosity(grid, -metadata.lepton, metadata.lepton),
                          [&](std::size_t begin, std::size_t end) {
                            for (std::size_t k = begin; k < end; ++k)
                              grid.phi_all(Beam::minus, x[k], scales[k], phi.data());
                          }};
  // Every state takes part in each beam, and the last ones meet the first.
  const std::vector<int>& plus = metadata.partons.plus;
  const std::vector<int>& minus = metadata.partons.minus;
  for (std::size_t k = 0; k < std::min(plus.size(), minus.size()); ++k)
    tasks.push_back(luminosity(grid, plus[k], minus[k % 2 == 0 ? k : minus.size() - 1 - k]));
  const std::vector<double> ns = best_nanoseconds(count, tasks);
  const auto [least, most] = std::minmax_element(ns.begin() + 3, ns.end());
  fmt::print(
      "phi_all {:.0f} ns\nluminosity: leptons {:.1f} ns, pairs of states {:.1f} to {:.1f} ns; "
      "the leptons of {} {:.1f} ns\n",
      ns[2], ns[1], *least, *most, other_name, ns[0]);
}

}  // namespace
}  // namespace beamgrid::benchmark

int main(int argc, char** argv) try {
  if (argc != 3) throw std::runtime_error("usage: bench_states GRID OTHER");
  beamgrid::benchmark::time_states(argv[1], argv[2]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
