#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "beamgrid/sampling.hpp"
#include "formats/tables/sigma_table.hpp"
#include "tests/support/support.hpp"
#include "tools/jobs/xsec/cross_section.hpp"
#include "tools/physics/numerics/piecewise.hpp"

using namespace beamgrid;
using namespace beamgrid::xsec;

namespace {

Piecewise fitted(double (*f)(double), const Piecewise::Goal& goal) {
  return {[f](double at, std::span<Estimate> value) { value[0] = {f(at), 0}; }, {0, 1}, goal};
}

Grid shipped(const std::string& name) {
  return Grid::open(test::source_path("grids/" + name + ".h5").string());
}

/// Checks that the mean of weight × σ over the points of `draw` is the quadrature's result, for
/// each component and for their sum.
template <class Draw>
void check_monte_carlo(const Grid& grid, const Process& process, double sqrt_s, double min_mass,
                       const Draw& draw) {
  constexpr int points = 200'000;
  const Result result =
      cross_sections(grid, process, {{sqrt_s}, {own_lepton, own_lepton}, min_mass}).front();
  std::vector<Estimate> expected = result.components;
  expected.push_back(result.full);
  std::vector<double> sums(expected.size());
  std::vector<double> squares(expected.size());
  std::mt19937_64 engine(5);
  const auto uniform = [&] { return std::ldexp(static_cast<double>(engine() >> 11), -53); };
  for (int k = 0; k < points; ++k) {
    const MappedPoint point = draw(uniform, std::pow(min_mass / sqrt_s, 2));
    const double tau = point.x.plus.x() * point.x.minus.x();
    const double term = point.weight * process.sigma(tau * sqrt_s * sqrt_s);
    for (const std::size_t n : {static_cast<std::size_t>(point.component), sums.size() - 1}) {
      sums[n] += term;
      squares[n] += term * term;
    }
  }
  for (std::size_t n = 0; n < sums.size(); ++n) {
    CAPTURE(n);
    const double mean = sums[n] / points;
    const double error = std::sqrt((squares[n] / points - mean * mean) / points);
    CHECK(std::fabs(mean - expected[n].value) < 4 * error);
    CHECK(error < (n + 1 == sums.size() ? 0.01 : 0.1) * mean);
  }
}

}  // namespace

TEST_CASE("xsec: panels resolve a peak, a threshold and a jump") {
  const auto f = [](double x) {
    return 1 / (1 + std::pow((x - 0.3) / 1e-5, 2)) + (x > 0.6 ? 1 + std::sqrt(x - 0.6) : 0);
  };
  const Piecewise panels = fitted(f, {.tolerance = 1e-11, .most_splits = 1000});
  for (const double centre : {0.3, 0.6}) {
    for (int k = 1; k < 10; ++k) {
      for (const double at : {centre - std::pow(0.1, k), centre + std::pow(0.1, k)}) {
        CHECK(std::fabs(panels(at).value / f(at) - 1) < 1e-9);
      }
    }
  }
}

TEST_CASE("xsec: panels that run out of splits say so in their errors") {
  const auto f = [](double x) { return std::sin(3000 * x); };
  const Piecewise panels = fitted(f, {.tolerance = 1e-11, .most_splits = 3});
  for (const double at : {0.1, 0.4, 0.9}) CHECK(panels(at).error > 0.01);
}

TEST_CASE("xsec: a probe finds what lies between the nodes") {
  const auto f = [](double x) { return 1 + std::exp(-std::pow((x - 0.37) / 1e-6, 2)); };
  Piecewise::Goal wanted{.tolerance = 1e-11, .most_splits = 1000};
  CHECK(fitted(f, wanted)(0.37).value == doctest::Approx(1));
  wanted.probes = {0.370002};
  CHECK(fitted(f, wanted)(0.37).value == doctest::Approx(2));
}

TEST_CASE("xsec: a function of many panels integrates a polynomial with few nodes") {
  std::vector<double> edges;
  for (int k = 0; k <= 1000; ++k) edges.push_back(k / 1000.0);
  const Piecewise steps(
      [](double x, std::span<Estimate> value) {
        value[0] = {std::floor(1000 * x), 0};
      },
      edges, {});
  double sum = 0;
  int nodes = 0;
  steps.for_nodes(0.25, -1, 0.5005, [&](Estimate weight, double t) {
    sum += weight.value * 6 * std::pow(t, 5);
    ++nodes;
  });
  double exact = 0;
  for (int k = 0; k <= 750; ++k)
    exact +=
        k * (std::pow(std::min(edges[k + 1] - 0.25, 0.5005), 6) - std::pow(edges[k] - 0.25, 6));
  CHECK(std::fabs(sum / exact - 1) < 1e-12);
  CHECK(nodes < 200);
}

TEST_CASE("xsec: a table is read from memory, and is linear between its rows") {
  const SigmaTable table =
      SigmaFile(LineReader("sigma,sqrt_s\n8,30\n2,10\n4,20\n", "memory")).table();
  CHECK(table.masses() == std::vector<double>{10, 20, 30});
  CHECK(table(15 * 15) == 3);
  CHECK(table(30 * 30) == 8);
  CHECK_REFUSED(SigmaFile(LineReader("10 1\n10 1\n", "memory")).table(), "memory: all rows");
}

TEST_CASE("xsec: Monte Carlo with the endpoint mapping agrees with the quadrature") {
  for (const char* name : {"ilc500ll", "ilc250nll"}) {
    for (const std::optional<double> gamma : {std::optional<double>(), {0.96}, {0.98}}) {
      CAPTURE(std::string(name));
      CAPTURE(gamma.value_or(0));
      const Grid grid = shipped(name);
      const double sqrt_s = 2 * grid.metadata().energy.plus;
      const Mapping mapping(grid, Scale::from_mu(sqrt_s), {own_lepton, own_lepton}, gamma);
      check_monte_carlo(grid, built_in_process("zh"), sqrt_s, 216.2, [&](auto& u, double tau0) {
        return mapping.endpoint({u(), u(), u()}, tau0);
      });
    }
  }
}

TEST_CASE("xsec: Monte Carlo with the resonance split agrees with the quadrature") {
  const Grid grid = shipped("fcce240ll");
  const Mapping mapping(grid, Scale::from_mu(240));
  check_monte_carlo(grid, built_in_process("mumu"), 240, 50, [&](auto& u, double tau0) {
    return mapping.resonant({u(), u(), u(), u()}, tau0, {91.1876, 2.4952, 240});
  });
}
