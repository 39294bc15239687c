#include <doctest/doctest.h>

#include <cmath>
#include <numeric>

#include "tests/libgrid/sampling/oracle.hpp"
#include "tests/support/support.hpp"

namespace beamgrid {
namespace {

using test::Direct;
using test::grid_named;
using test::Mean;

constexpr Scale scale = Scale::from_mu(240);
constexpr std::size_t bins = Direct::bins;

double sum(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

// w_n b(y) Γ(z) (yz)^k of one beam, with the other integrated out: [component][y][z].
std::vector<double> expected_bins(const Direct& direct, int components, Beam beam,
                                  PerBeam<int> partons, Scale at, double k) {
  const Beam other = beam == Beam::plus ? Beam::minus : Beam::plus;
  std::vector<double> expected;
  for (int n = 0; n < components; ++n) {
    const double rest = direct.weight(n) * sum(direct.profile(n, other, k)) *
                        sum(direct.isr(n, other, partons[other], at, k));
    const std::vector<double> isr = direct.isr(n, beam, partons[beam], at, k);
    for (const double y : direct.profile(n, beam, k)) {
      for (const double z : isr) expected.push_back(rest * y * z);
    }
  }
  return expected;
}

struct Case {
  std::string grid;
  PerBeam<int> partons;
  /// The events are weighted by τ^k, where the cut at x_min would show otherwise.
  double k;
  int draws;
  bool positive;
  double mu = 240;
  bool known = false;
};

// Draws x from the grid, and compares the joint histogram of the component, y and z with the card.
void check_recovery(const Case& c) {
  INFO(c.grid, " ", c.partons.plus, " ", c.partons.minus);
  const Grid& grid = grid_named(c.grid);
  const Scale at = Scale::from_mu(c.mu);
  const Mapping mapping(grid, at, c.partons);
  const Recovery recovery(grid, c.partons);
  const std::vector<Mean> empty(grid.components() * bins * bins);
  PerBeam<std::vector<Mean>> found{empty, empty};
  Uniform uniform(3);
  double mismatch = 0;
  int weighted = 0;
  for (int draw = 0; draw < c.draws; ++draw) {
    const MappedPoint point = mapping.endpoint(uniform.take<3>(), grid.metadata().x_min);
    if (point.weight == 0) continue;
    const Recovered event = recovery.draw(uniform.take<3>(), point.x.plus, point.x.minus, at,
                                          c.known ? std::optional(point.component) : std::nullopt);
    weighted += event.weight != 1;
    const double weight =
        point.weight * event.weight * std::pow(point.x.plus.x() * point.x.minus.x(), c.k);
    for (const Beam beam : {Beam::plus, Beam::minus}) {
      const Fraction x = point.x[beam], y = event.y[beam], z = event.z[beam];
      // A bin of 0 is for a delta, and not for a 1-z that underflows.
      const bool radiates = grid.metadata().components[event.component].particle[beam] != 22;
      const std::size_t z_bin = std::max<std::size_t>(Direct::bin_of(z), radiates ? 1 : 0);
      found[beam][(event.component * bins + Direct::bin_of(y)) * bins + z_bin].add(weight);
      mismatch = std::max({mismatch, std::fabs(y.x() * z.x() / x.x() - 1),
                           std::fabs(y.omx() + y.x() * z.omx() - x.omx()) / (x.omx() + 1e-290)});
    }
  }
  CHECK(mismatch < 1e-12);
  CHECK((weighted == 0) == c.positive);
  const Direct direct(grid);
  for (const Beam beam : {Beam::plus, Beam::minus}) {
    CAPTURE(static_cast<int>(beam));
    test::check_histogram(
        found[beam], expected_bins(direct, grid.components(), beam, c.partons, at, c.k), c.draws);
  }
}

TEST_CASE("sampling: recovered y follows b, and x/y follows the ISR") {
  check_recovery({"fcce240ll", {-11, 11}, 0, 1'000'000, true});
  check_recovery({"clic3000ll", {-11, 11}, 0, 1'000'000, true, 3000});
}

TEST_CASE("sampling: recovery with unequal beams, a known component, photons and a gap") {
  check_recovery({"frozen", {-11, 11}, 0, 200'000, true, 10, true});
  check_recovery({"frozen", {22, 11}, 2, 200'000, true, 1000});
  check_recovery({"muon", {-13, 13}, 1, 200'000, true, 2});
}

TEST_CASE("sampling: recovery at NLL, where densities change sign") {
  check_recovery({"ilc250nll", {-11, 11}, 1, 200'000, true});
  check_recovery({"ilc250nll", {22, 11}, 2, 200'000, false});
  check_recovery({"ilc250nll", {11, 22}, 2, 200'000, false});
  check_recovery({"msbar", {-11, 11}, 2, 200'000, false});
}

TEST_CASE("sampling: recovery at one x follows the integrand, also where few events fall") {
  constexpr int draws = 40'000;
  for (const auto& [name, parton] : std::vector<std::pair<std::string, int>>{
           {"fcce240ll", -11}, {"clic3000ll", -11}, {"ilc250nll", 22}, {"msbar", -11}}) {
    const Grid& grid = grid_named(name);
    const Direct direct(grid);
    const Recovery recovery(grid, {parton, own_lepton});
    const Fraction minus = Fraction::from_omx(1e-3);
    Uniform uniform(5);
    for (const Fraction x : {Fraction::from_x(2 * grid.metadata().x_min), Fraction::from_x(0.3),
                             Fraction::from_omx(3e-3), Fraction::from_omx(1e-7)}) {
      INFO(grid.metadata().name, " ", x.omx());
      // In component 1 only beam + has beamstrahlung.
      std::vector<double> expected = direct.at_x(1, Beam::plus, parton, scale, x);
      const double total = sum(expected);
      for (double& share : expected) share /= total;
      std::vector<Mean> found(2 * bins);
      for (int k = 0; k < draws; ++k) {
        const Recovered event = recovery.draw(uniform.take<3>(), x, minus, scale, 1);
        const Fraction y = event.y.plus, z = event.z.plus;
        const std::size_t bin = std::max<std::size_t>(1, Direct::bin_of(y.omx() < z.omx() ? y : z));
        found[y.omx() < z.omx() ? bin : bins + bin].add(event.weight);
      }
      test::check_histogram(found, expected, draws);
    }
  }
}

TEST_CASE("sampling: recovery holds at the ends of x and of the random numbers") {
  for (const auto& [name, partons] : std::vector<std::pair<std::string, PerBeam<int>>>{
           {"fcce240ll", {-11, 11}}, {"ilc250nll", {22, 11}}, {"frozen", {-11, 11}}}) {
    const Grid& grid = grid_named(name);
    const Recovery recovery(grid, partons);
    for (const Fraction x : {Fraction::from_omx(0), Fraction::from_omx(5e-324),
                             Fraction::from_omx(1e-200), Fraction::from_x(grid.metadata().x_min)}) {
      for (const double r : {0.0, 0.3, 1.0}) {
        INFO(grid.metadata().name, " ", x.omx(), " ", r);
        const Recovered event = recovery.draw({r, r, r}, x, x, scale, 3);
        CHECK(std::isfinite(event.weight));
        for (const Beam beam : {Beam::plus, Beam::minus}) {
          CHECK(event.y[beam].x() * event.z[beam].x() / x.x() == doctest::Approx(1).epsilon(1e-12));
          CHECK(std::min(event.y[beam].omx(), event.z[beam].omx()) >= 0);
        }
      }
    }
  }
  // At x = 1 the strongest divergence wins.
  const Fraction one = Fraction::from_x(1);
  CHECK(Recovery(grid_named("frozen")).draw({0.5, 0.5, 0.999}, one, one, scale).component == 0);
}

TEST_CASE("sampling: recovery refuses bad arguments") {
  const Grid& grid = grid_named("frozen");
  CHECK_REFUSED(Recovery(grid, {-11, 22}), "Beam - holds 11");
  const Recovery recovery(grid);
  const Fraction x = Fraction::from_x(0.9);
  const std::array r{0.5, 0.5, 0.5};
  CHECK_REFUSED(recovery.draw({0.5, NAN, 0.5}, x, x, scale), "random number");
  CHECK_REFUSED(recovery.draw(r, x, Fraction::from_x(1.001), scale), "outside the range");
  CHECK_REFUSED(recovery.draw(r, Fraction::from_both(0.9, 0.9), x, scale), "add up to 1");
  CHECK_REFUSED(recovery.draw(r, x, x, Scale::from_mu(5)), "outside the range");
  CHECK_REFUSED(recovery.draw(r, x, x, scale, 5), "no component 5");
  CHECK_REFUSED(recovery.draw(r, x, x, scale, 4), "luminosity of component 4 is 0");
}

}  // namespace
}  // namespace beamgrid
