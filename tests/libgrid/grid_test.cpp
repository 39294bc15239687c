#include "beamgrid/grid.hpp"

#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <cstdlib>

#include "tests/support/support.hpp"

namespace beamgrid {
namespace {

using doctest::Approx;

constexpr Scale scale = Scale::from_mu(240);
constexpr Fraction point = Fraction::from_omx(1e-3);

TEST_CASE("ISR alone has the paper's closed form at the endpoint") {
  const double beta = 0.007562397 / std::acos(-1.0) * (2 * std::log(240 / 0.511e-3) - 1);
  const double limit = beta * std::exp((0.75 - 0.5772156649015329) * beta) / std::tgamma(1 + beta);
  const Value value =
      Grid::open("isronlyll").value(0, Beam::minus, pdg::electron, Fraction::from_omx(0), scale);
  CHECK(std::abs(value.phi_bar / limit - 1) < 1e-8);
  CHECK(std::abs(value.kappa_bar - (1 - beta)) < 1e-15);
  CHECK(std::isinf(value.phi(Fraction::from_omx(0))));
  CHECK(value.phi_bar_for(1 - beta, Fraction::from_omx(0)) == value.phi_bar);
  CHECK(value.phi_bar_for(0.99, Fraction::from_omx(0)) == 0);
}

TEST_CASE("every way to a value gives the same") {
  const Grid grid = Grid::open(test::source_path("tests/frozen/v1/grid.h5"));
  REQUIRE(grid.components() == 5);
  std::array<double, 5> phi_bar{}, kappa_bar{}, phi{}, converted{}, other{}, batch{}, batch_kappa{};
  const Fraction x_minus = Fraction::from_x(0.3);
  grid.eval(Beam::plus, pdg::positron, point, scale, phi_bar.data(), kappa_bar.data());
  grid.phi(Beam::plus, pdg::positron, point, scale, phi.data());
  grid.phi(Beam::minus, pdg::electron, x_minus, scale, other.data());
  grid.phi_bar_for(0.96, Beam::plus, pdg::positron, point, scale, converted.data());
  const std::array at{point.x(), point.omx(), scale.mu2()};
  grid.eval_batch(Beam::plus, pdg::positron, 1, &at[0], &at[1], &at[2], batch.data(),
                  batch_kappa.data());
  CHECK(batch == phi_bar);
  CHECK(batch_kappa == kappa_bar);

  double luminosity = 0;
  for (int n = 0; n < 5; ++n) {
    CHECK(grid.value(n, Beam::plus, pdg::positron, point, scale).phi_bar == phi_bar[n]);
    CHECK(phi[n] == Approx(phi_bar[n] / std::pow(1e-3, kappa_bar[n])).epsilon(1e-14));
    CHECK(converted[n] == Approx(phi[n] * std::pow(1e-3, 0.96)).epsilon(1e-14));
    luminosity += phi[n] * other[n];
  }
  CHECK(phi_bar[3] > 0);
  CHECK(phi_bar[4] == 0);
  CHECK(grid.luminosity(pdg::positron, pdg::electron, point, x_minus, scale) ==
        Approx(luminosity).epsilon(1e-14));
  CHECK(grid.luminosity(pdg::photon, pdg::electron, point, x_minus, scale) > 0);
  CHECK(grid.luminosity(pdg::photon, pdg::photon, Fraction::from_omx(0), x_minus, scale) == 0);
  CHECK(std::isinf(
      grid.luminosity(pdg::positron, pdg::electron, Fraction::from_omx(0), x_minus, scale)));
  CHECK_REFUSED(grid.phi_bar_for(0.5, Beam::plus, pdg::positron, point, scale, phi.data()),
                "gamma = 0.5");
  CHECK_REFUSED(grid.value(5, Beam::plus, pdg::positron, point, scale), "no component 5");
}

TEST_CASE("a parton that is not held has density 0, but its point is still checked") {
  const Grid grid = Grid::open("fcce240ll");
  std::array<double, 4> phi_bar{1, 1, 1, 1}, kappa_bar{1, 1, 1, 1};
  grid.eval(Beam::plus, pdg::electron, point, scale, phi_bar.data(), kappa_bar.data());
  CHECK(phi_bar == std::array<double, 4>{});
  CHECK(kappa_bar == std::array<double, 4>{});
  CHECK_THROWS_AS(grid.value(0, Beam::plus, 5, Fraction::from_x(NAN), scale), RangeError);
}

TEST_CASE("a point out of range is an error, or is clamped on request, on every path") {
  const Grid strict = Grid::open("isronlyll");
  const Grid clamped = Grid::open("isronlyll", OutOfRange::clamp);
  const auto in_batch = [](const Grid& grid, Fraction x, std::size_t index) {
    std::vector<double> xs(700, 0.5), omxs(700, 0.5), values(700);
    xs[index] = x.x();
    omxs[index] = x.omx();
    grid.at(scale).eval_batch(Beam::minus, 11, index + 1, xs.data(), omxs.data(), values.data());
    return values[index];
  };
  const auto alone = [](const Grid& grid, Fraction x, Scale at = scale) {
    return grid.value(0, Beam::minus, 11, x, at).phi_bar;
  };
  for (const std::size_t index : {0U, 3U, 66U, 601U}) {
    for (const double x : {1e-7, 0.0, -3.0, 1.5}) {
      const Fraction edge = Fraction::from_x(x < 1 ? 1e-6 : 1);
      CHECK_REFUSED(in_batch(strict, Fraction::from_x(x), index),
                    "point " + std::to_string(index) + ": x = ");
      CHECK(in_batch(clamped, Fraction::from_x(x), index) == in_batch(strict, edge, index));
      CHECK(alone(clamped, Fraction::from_x(x)) == alone(strict, edge));
    }
    for (const Grid& grid : {strict, clamped}) {
      CHECK_REFUSED(in_batch(grid, Fraction::from_both(0.5, NAN), index), "not a number");
      CHECK_REFUSED(in_batch(grid, Fraction::from_both(0.9, 0.9), index), "do not add up to 1");
      CHECK_THROWS_AS(in_batch(grid, Fraction::from_x(HUGE_VAL), index), RangeError);
    }
  }
  CHECK_REFUSED(
      alone(strict, Fraction::from_x(1e-7)),
      "beamgrid: grid isronlyll: x = 1e-07 (1-x = 0.9999999) is outside the range [1e-06, 1]");
  CHECK_REFUSED(strict.at(Scale::from_mu(2e4)), "mu2 = 4e+08");
  CHECK_THROWS_AS(alone(clamped, point, Scale::from_mu(NAN)), RangeError);
  CHECK(alone(clamped, point, Scale::from_mu(2e4)) == alone(strict, point, Scale::from_mu(1e4)));
}

TEST_CASE("BEAMGRID_ISA chooses the kernels") {
  setenv("BEAMGRID_ISA", "portable", 1);
  CHECK_NOTHROW(Grid::open("isronlyll"));
  setenv("BEAMGRID_ISA", "abacus", 1);
  CHECK_REFUSED(Grid::open("isronlyll"), "portable");
  unsetenv("BEAMGRID_ISA");
}

}  // namespace
}  // namespace beamgrid
