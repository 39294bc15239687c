// Times each sampler, in evaluations of the grid: bench_sampling [GRID...]
#include "beamgrid/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "tests/benchmark/timing.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid::benchmark {
namespace {

// Too many for a branch predictor to learn.
constexpr std::size_t count = 50'000;

// Runs `one` on each point.
template <class One>
Task each(const One& one) {
  return [one](std::size_t begin, std::size_t end) {
    double sum = 0;
    for (std::size_t k = begin; k < end; ++k) sum += one(k);
    if (!std::isfinite(sum)) throw RangeError("a result is not finite");
  };
}

template <std::size_t N>
std::vector<std::array<double, N>> random_numbers() {
  Uniform uniform(N);
  std::vector<std::array<double, N>> numbers(count);
  for (auto& point : numbers) point = uniform.take<N>();
  return numbers;
}

void time_grid(const std::string& name) {
  const Grid grid = Grid::open(name);
  const double sqrt_s = nominal_sqrt_s(grid.metadata()).value_or(240);
  const Scale scale = Scale::from_mu(sqrt_s);
  const double tau0 = std::pow(20 / sqrt_s, 2);
  const Resonance z{91.1876, 2.4952, sqrt_s};
  const Mapping mapping(grid, scale);
  const BeamSpectrum spectrum(grid);
  const Recovery recovery(grid);
  const auto three = random_numbers<3>();
  const auto four = random_numbers<4>();
  const auto five = random_numbers<5>();

  std::vector<PerBeam<Fraction>> drawn;
  std::vector<PerBeam<Fraction>> even;
  std::vector<PerBeam<Fraction>> inside;
  for (const auto& r : five) {
    drawn.push_back(mapping.endpoint({r[0], r[1], r[2]}, tau0).x);
    inside.push_back({Fraction::from_omx(std::max(drawn.back().plus.omx(), 1e-30)),
                      Fraction::from_omx(std::max(drawn.back().minus.omx(), 1e-30))});
    even.push_back({Fraction::from_omx(0.99 * r[3]), Fraction::from_omx(0.99 * r[4])});
  }
  std::vector<double> phi_bar(grid.components());
  std::vector<double> kappa_bar(grid.components());
  const int lepton = grid.metadata().lepton;
  const int last = spectrum.draw({0, 0, 0, 0, 1}).component;
  const auto evaluate = [&](Fraction x) {
    grid.eval(Beam::minus, lepton, x, scale, phi_bar.data(), kappa_bar.data());
    return phi_bar[0];
  };
  const auto recover = [&](std::size_t k, PerBeam<Fraction> x, std::optional<int> component) {
    return recovery.draw(three[k], x.plus, x.minus, scale, component).y.plus.x();
  };

  const std::vector<Task> tasks{
      each([&](std::size_t k) { return evaluate(drawn[k].minus); }),
      each([&](std::size_t k) { return evaluate(even[k].minus); }),
      each([&](std::size_t k) { return mapping.endpoint(three[k], tau0).weight; }),
      each([&](std::size_t k) { return mapping.resonant(four[k], tau0, z).weight; }),
      each([&](std::size_t k) { return spectrum.draw(five[k]).y.plus.x(); }),
      each([&](std::size_t k) { return recover(k, drawn[k], std::nullopt); }),
      each([&](std::size_t k) { return recover(k, drawn[k], last); }),
      each([&](std::size_t k) { return recover(k, even[k], last); }),
      each([&](std::size_t k) { return mapping.adapted(three[k], tau0).weight; }),
      each([&](std::size_t k) {
        return grid.luminosity(-lepton, lepton, inside[k].plus, inside[k].minus, scale);
      }),
  };
  const std::vector<double> ns = best_nanoseconds(count, tasks);
  const double unit = std::min(ns[0], ns[1]);
  fmt::print("{:<14}{:>10.1f}", name, unit);
  for (std::size_t k = 2; k + 2 < ns.size(); ++k) fmt::print("{:>10.1f}", ns[k] / unit);
  fmt::print("{:>10.1f}\n", ns[ns.size() - 2] / ns.back());
}

// Radiative return to the Z: the variance of a point over the square of the cross section.
void compare_variances() {
  constexpr int points = 4'000'000;
  const Resonance z{91.1876, 2.4952, 240};
  const double tau0 = std::pow(20 / z.sqrt_s, 2);
  const Mapping mapping(Grid::open("fcce240ll"), Scale::from_mu(z.sqrt_s));
  const auto variance = [&](bool split) {
    Uniform uniform(1);
    double sum = 0;
    double squares = 0;
    for (int k = 0; k < points; ++k) {
      const MappedPoint point = split ? mapping.resonant(uniform.take<4>(), tau0, z)
                                      : mapping.endpoint(uniform.take<3>(), tau0);
      const double s = point.x.plus.x() * point.x.minus.x() * z.sqrt_s * z.sqrt_s;
      const double term =
          point.weight * s / (std::pow(s - z.mass * z.mass, 2) + std::pow(z.mass * z.width, 2));
      sum += term;
      squares += term * term;
    }
    return squares * points / (sum * sum) - 1;
  };
  const double alone = variance(false);
  const double split = variance(true);
  fmt::print("\nRelative variance for radiative return to the Z, fcce240ll above 20 GeV:\n");
  fmt::print("endpoint {:.3g}, resonant {:.3g}, ratio {:.0f}\n", alone, split, alone / split);
}

}  // namespace
}  // namespace beamgrid::benchmark

int main(int argc, char** argv) try {
  std::vector<std::string> names(argv + 1, argv + argc);
  if (names.empty()) names = beamgrid::available_grids();
  fmt::print(
      "One evaluation is all components of one beam, with x from the endpoint mapping or even,\n"
      "whichever is faster. The other columns are in evaluations, for both beams. Recovery is\n"
      "timed at the mapping's x; then with the last component given, in which both beams have\n"
      "radiated; and then also with x even. The last column is in calls of the luminosity.\n\n");
  fmt::print("{:<14}{:>10}{:>10}{:>10}{:>10}{:>10}{:>10}{:>10}{:>10}\n", "", "eval, ns", "endpoint",
             "resonant", "beams", "recovery", "radiated", "x even", "adapted");
  for (const std::string& name : names) beamgrid::benchmark::time_grid(name);
  beamgrid::benchmark::compare_variances();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
