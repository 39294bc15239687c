#include <doctest/doctest.h>

#include <cmath>
#include <limits>

#include "tests/libgrid/sampling/oracle.hpp"
#include "tests/support/support.hpp"

namespace beamgrid {
namespace {

using test::grid_named;
using test::Mean;

constexpr Scale scale = Scale::from_mu(240);
constexpr int draws = 100'000;
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

double tau_of(const MappedPoint& point) {
  return point.x.plus.x() * point.x.minus.x();
}

// Checks σ = τ² of each component. The cut at x_min takes less than 1e-6 of it.
template <class Draw>
void check_moments(const Grid& grid, PerBeam<int> partons, Scale at, const Draw& draw) {
  const double reach = -std::log(grid.metadata().x_min);
  const std::vector<double> plus = test::moments(grid, Beam::plus, partons.plus, at, 2, reach);
  const std::vector<double> minus = test::moments(grid, Beam::minus, partons.minus, at, 2, reach);
  std::vector<Mean> means(grid.components());
  Mean total;
  Uniform uniform(1);
  for (int k = 0; k < draws; ++k) {
    const MappedPoint point = draw(uniform);
    const double value = point.weight * tau_of(point) * tau_of(point);
    means[point.component].add(value);
    total.add(value);
  }
  double expected = 0;
  for (int n = 0; n < grid.components(); ++n) {
    CAPTURE(n);
    expected += plus[n] * minus[n];
    if (plus[n] * minus[n] == 0) CHECK(means[n].effective() == 0);
    if (means[n].effective() > 50) CHECK(std::fabs(means[n].pull(draws, plus[n] * minus[n])) < 4);
  }
  CHECK(std::fabs(total.pull(draws, expected)) < 4);
  CHECK(total.error(draws) < 0.02 * std::fabs(expected));
}

TEST_CASE("sampling: both mappings give products of moments") {
  struct Case {
    std::string grid;
    PerBeam<int> partons;
    std::optional<double> gamma;
  };
  for (const Case& c : std::vector<Case>{{"fcce240ll", {-11, 11}, {}},
                                         {"fcce240ll", {-11, 11}, 0.96},
                                         {"clic3000ll", {-11, 11}, 0.99},
                                         {"frozen", {-11, 11}, {}},
                                         {"frozen", {22, 11}, {}},
                                         {"frozen", {22, 11}, 0.9},
                                         {"fixed", {-13, 13}, {}},
                                         {"fcce240nll", {-11, 11}, {}},
                                         {"fcce240nll", {-11, 22}, {}},
                                         {"ilc250nll", {22, 22}, {}},
                                         {"ilc250nll", {11, 11}, {}},
                                         {"msbar", {-11, 11}, {}}}) {
    INFO(c.grid, " ", c.partons.plus, " ", c.partons.minus, " ", c.gamma.value_or(0));
    const Grid& grid = grid_named(c.grid);
    const Mapping mapping(grid, scale, c.partons, c.gamma);
    const double tau0 = grid.metadata().x_min;
    check_moments(grid, c.partons, scale,
                  [&](Uniform& uniform) { return mapping.endpoint(uniform.take<3>(), tau0); });
    check_moments(grid, c.partons, scale, [&](Uniform& uniform) {
      return mapping.resonant(uniform.take<4>(), tau0, {200, 10, 240});
    });
  }
}

TEST_CASE("sampling: weight_at moves the densities to another scale") {
  const Grid& grid = grid_named("ilc500ll");
  const Mapping mapping(grid, scale);
  for (const double mu : {2, 5000}) {
    check_moments(grid, {-11, 11}, Scale::from_mu(mu), [&](Uniform& uniform) {
      MappedPoint point = mapping.endpoint(uniform.take<3>(), 1e-6);
      point.weight = mapping.weight_at(point, Scale::from_mu(mu));
      return point;
    });
  }
}

// Checks a Breit-Wigner cross section against the quadrature. Returns the variance of each mapping.
std::array<double, 2> check_resonance(const std::string& name, Resonance peak, double min_mass,
                                      std::optional<double> gamma, int count) {
  const Grid& grid = grid_named(name);
  const double tau_m = std::pow(peak.mass / peak.sqrt_s, 2);
  const double tau_width = tau_m * peak.width / peak.mass;
  const auto sigma = [&](double tau) {
    return tau / ((tau - tau_m) * (tau - tau_m) + tau_width * tau_width);
  };
  std::vector<double> breaks;
  for (int k = 0; k < 12; ++k) {
    const double offset = peak.width / peak.mass * std::pow(3, k - 1);
    breaks.insert(breaks.end(), {-std::log(tau_m) - offset, -std::log(tau_m) + offset});
  }
  const Scale at = Scale::from_mu(peak.sqrt_s);
  const double tau0 = std::pow(min_mass / peak.sqrt_s, 2);
  const double expected = test::fold(grid, at, sigma, tau0, breaks);

  const Mapping mapping(grid, at, {own_lepton, own_lepton}, gamma);
  Uniform uniform(2);
  Mean alone;
  Mean split;
  double lowest = 1;
  for (int k = 0; k < count; ++k) {
    const MappedPoint first = mapping.endpoint(uniform.take<3>(), tau0);
    const MappedPoint second = mapping.resonant(uniform.take<4>(), tau0, peak);
    alone.add(first.weight * sigma(tau_of(first)));
    split.add(second.weight * sigma(tau_of(second)));
    lowest = std::min({lowest, tau_of(first), tau_of(second)});
  }
  CHECK(lowest >= tau0 * (1 - 1e-15));
  if (alone.effective() > 100) CHECK(std::fabs(alone.pull(count, expected)) < 4);
  CHECK(std::fabs(split.pull(count, expected)) < 4);
  CHECK(split.error(count) < 0.01 * expected);
  return {alone.variance(count), split.variance(count)};
}

TEST_CASE("sampling: the split cuts the variance of radiative return to the Z") {
  const Resonance z{91.1876, 2.4952, 240};
  for (const std::optional<double> gamma : {std::optional<double>(), std::optional(0.97)}) {
    const auto [alone, split] = check_resonance("fcce240ll", z, 20, gamma, 500'000);
    CHECK(alone / split >= 10);
  }
}

TEST_CASE("sampling: the split holds on, far above and below a resonance, however narrow") {
  check_resonance("isronlyll", {91.1876, 2.4952, 91.1876}, 45, {}, draws);
  check_resonance("fcce240nll", {125, 125 * 3e-5, 240}, 100, {}, draws);
  check_resonance("frozen", {125, 125 * 3e-5, 125.002}, 100, {}, draws);
  check_resonance("frozen", {250, 2, 240}, 239, {}, draws);
}

TEST_CASE("sampling: nothing is lost where x rounds to 1, or 1-x underflows") {
  const Scale low = Scale::from_mu(2);
  const Mapping mapping(grid_named("muon"), low);
  const double beta = 1 - mapping.gamma(Beam::minus);
  const MappedPoint rounded = mapping.endpoint({0.5, 0.5, 0.5}, 0.5);
  const MappedPoint underflowed = mapping.endpoint({0.5, 1e-9, 0.5}, 0.5);
  CHECK(rounded.x.minus.x() == 1);
  CHECK(rounded.x.minus.omx() > 0);
  CHECK(underflowed.x.minus.omx() == 0);
  CHECK(underflowed.log_omx.minus - rounded.log_omx.minus ==
        doctest::Approx(std::log(2e-9) / beta).epsilon(1e-12));
  CHECK(underflowed.weight == doctest::Approx(rounded.weight).epsilon(1e-6));
  CHECK(underflowed.weight > 0);
}

TEST_CASE("sampling: the corners of the unit cube give sound points") {
  for (const char* name : {"frozen", "fcce240nll"}) {
    const Mapping mapping(grid_named(name), scale);
    for (const double tau0 : {grid_named(name).metadata().x_min, 0.5, 1 - 1e-16, 1.0}) {
      for (int corner = 0; corner < 81; ++corner) {
        const auto r = [&](int power) { return corner / power % 3 * 0.5; };
        for (const MappedPoint& point :
             {mapping.endpoint({r(1), r(3), r(9)}, tau0),
              mapping.resonant({r(1), r(3), r(9), r(27)}, tau0, {91, 2.5, 240})}) {
          INFO(name, " ", tau0, " ", corner);
          CHECK(std::isfinite(point.weight));
          CHECK(std::isfinite(mapping.weight_at(point, Scale::from_mu(100))));
          CHECK(tau_of(point) >= tau0 * (1 - 1e-15));
          if (tau0 == 1) CHECK(point.weight == 0);
        }
      }
    }
  }
}

TEST_CASE("sampling: a mapping refuses bad arguments") {
  const Grid& grid = grid_named("frozen");
  CHECK_REFUSED(Mapping(grid, Scale::from_mu(5)), "outside the range");
  CHECK_REFUSED(Mapping(grid, scale, {11, 11}), "Beam + holds -11 22");
  for (const double gamma : {0.9, 1.0, not_a_number}) {
    CHECK_REFUSED(Mapping(grid, scale, {-11, 11}, gamma), "at least kappa_bar = 0.939");
  }
  const Mapping mapping(grid, scale);
  CHECK_REFUSED(mapping.gamma(Beam{0}), "beam is 0");
  for (const double bad : {-0.1, 1.1, not_a_number}) {
    CHECK_REFUSED(mapping.endpoint({0.5, 0.5, bad}, 0.5), "random number");
    CHECK_REFUSED(mapping.resonant({0.5, 0.5, 0.5, bad}, 0.5, {91, 2, 240}), "random number");
    CHECK_REFUSED(mapping.endpoint({0.5, 0.5, 0.5}, bad), "tau0");
  }
  CHECK_THROWS_AS(mapping.endpoint({0.5, 0.5, 0.5}, 1e-5), RangeError);
  for (const double bad : {0.0, -1.0, HUGE_VAL, not_a_number}) {
    for (const Resonance peak : {Resonance{bad, 2, 240}, {91, bad, 240}, {91, 2, bad}}) {
      CHECK_REFUSED(mapping.resonant({0.5, 0.5, 0.5, 0.5}, 0.1, peak), "a resonance needs");
    }
  }
  MappedPoint point = mapping.endpoint({0.5, 0.5, 0.5}, 0.5);
  CHECK_REFUSED(mapping.weight_at(point, Scale::from_mu(5)), "outside the range");
  point.component = 5;
  CHECK_REFUSED(mapping.weight_at(point, scale), "no component 5");
}

TEST_CASE("sampling: the integral below a cut agrees with a quadrature") {
  for (const auto& [name, parton] : std::vector<std::pair<std::string, int>>{
           {"fcce240ll", -11}, {"frozen", 22}, {"ilc250nll", -11}, {"ilc250nll", 22}}) {
    const Grid& grid = grid_named(name);
    const std::string label = name + " " + std::to_string(parton);
    std::vector<double> found(grid.components());
    for (const double omx : {1e-40, 1e-10, 1e-4, 0.3, 0.999}) {
      INFO(label, " ", omx);
      integral_below(grid, Beam::plus, parton, Fraction::from_omx(omx), scale, found.data());
      const auto expected = test::moments(grid, Beam::plus, parton, scale, 0, -std::log1p(-omx));
      for (int n = 0; n < grid.components(); ++n) {
        CHECK(std::fabs(found[n] - expected[n]) <= 1e-7 * std::fabs(expected[n]));
      }
    }
  }
}

TEST_CASE("sampling: the integral below a cut has the closed form of ISR alone") {
  const Grid& grid = grid_named("isronlyll");
  const auto below = [&](int parton, double omx, Scale at = scale, Beam beam = Beam::minus) {
    double integral = -1;
    integral_below(grid, beam, parton, Fraction::from_omx(omx), at, &integral);
    return integral;
  };
  const double beta = 0.007562397 / std::acos(-1.0) * (2 * std::log(240 / 0.511e-3) - 1);
  const double norm = std::exp((0.75 - 0.5772156649015329) * beta) / std::tgamma(1 + beta);
  for (const double omx : {1e-12, 1e-100, 1e-320}) {
    CHECK(std::fabs(below(own_lepton, omx) / (norm * std::pow(omx, beta)) - 1) < 1e-8);
  }
  CHECK(below(11, 0) == 0);
  CHECK(below(22, 0.5) == 0);
  CHECK_REFUSED(below(11, 1), "outside the range");
  CHECK_REFUSED(below(11, not_a_number), "not a number");
  CHECK_REFUSED(below(11, 0.5, Scale::from_mu(1e5)), "outside the range");
  CHECK_REFUSED(below(11, 0.5, scale, Beam{2}), "beam is 2");
}

}  // namespace
}  // namespace beamgrid
