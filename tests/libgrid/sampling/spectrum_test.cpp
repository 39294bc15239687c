#include <doctest/doctest.h>

#include <cmath>

#include "tests/libgrid/sampling/oracle.hpp"
#include "tests/support/support.hpp"

namespace beamgrid {
namespace {

using test::Direct;
using test::grid_named;

TEST_CASE("sampling: the beams follow the card's spectrum") {
  constexpr int draws = 200'000;
  for (const std::string name : {"fcce240ll", "clic3000ll", "frozen"}) {
    CAPTURE(name);
    const Grid& grid = grid_named(name);
    const Direct direct(grid);
    std::vector<double> expected;
    for (int n = 0; n < 4; ++n) {
      for (const double plus : direct.profile(n, Beam::plus, 0)) {
        for (const double minus : direct.profile(n, Beam::minus, 0)) {
          expected.push_back(direct.weight(n) * plus * minus);
        }
      }
    }
    const BeamSpectrum spectrum(grid);
    std::vector<test::Mean> found(expected.size());
    Uniform uniform(4);
    for (int k = 0; k < draws; ++k) {
      const BeamFractions beams = spectrum.draw(uniform.take<5>());
      // Taking the spread out again leaves a rounding error in 1-y.
      const auto bin = [&](Beam beam) {
        const double omy = (beams.y[beam].omx() + (beams.spread[beam] - 1)) / beams.spread[beam];
        if (grid.metadata().components[beams.component].delta[beam]) {
          return std::size_t{std::fabs(omy) < 1e-15 ? 0U : 1U};
        }
        return Direct::bin_of(Fraction::from_omx(std::max(omy, 1e-20)));
      };
      found[(beams.component * Direct::bins + bin(Beam::plus)) * Direct::bins + bin(Beam::minus)]
          .add(spectrum.weight());
    }
    test::check_histogram(found, expected, draws);
  }
}

TEST_CASE("sampling: a draw of the beams inverts each cumulative distribution") {
  const BeamSpectrum leptons(grid_named("frozen"));
  const BeamSpectrum photons(grid_named("frozen"), {pdg::photon, own_lepton});
  CHECK(photons.weight() == grid_named("frozen").metadata().components[4].weight);
  for (const double r : {1e-7, 0.01, 0.3, 0.5, 0.8, 0.9, 0.9999}) {
    CAPTURE(r);
    const BeamFractions beams = leptons.draw({r, r, r, r, 1});
    REQUIRE(beams.component == 3);
    // exp(-10 (1-y)) / √(1-y)
    const double omy = 1 - beams.y.minus.x() / beams.spread.minus;
    CHECK(std::fabs(std::erf(std::sqrt(10 * omy)) / std::erf(std::sqrt(10)) - (1 - r)) < 1e-7);
    // A Gaussian, and a triangle from 0.99 over 1 to 1.002.
    CHECK(std::fabs(std::erfc((1 - beams.spread.plus) / 1e-3 / std::sqrt(2)) / 2 - r) < 1e-9);
    const double f = beams.spread.minus;
    const double below = f < 1 ? (f - 0.99) * (f - 0.99) / (0.012 * 0.01)
                               : 1 - (1.002 - f) * (1.002 - f) / (0.012 * 0.002);
    CHECK(std::fabs(below - r) < 1e-9);
    // (1-y)² y^(-2/3)
    const BeamFractions photon = photons.draw({r, r, r, r, r});
    const double y = photon.y.plus.x() / photon.spread.plus;
    CHECK(std::fabs(std::cbrt(y) * (14 - 7 * y + 2 * y * y) / 9 - r) < 1e-7);
  }
}

TEST_CASE("sampling: the beams at the ends of the random numbers, and bad arguments") {
  const BeamSpectrum spectrum(grid_named("frozen"));
  for (const double r : {0.0, 1.0}) {
    const BeamFractions beams = spectrum.draw({r, r, r, r, 1});
    for (const Beam beam : {Beam::plus, Beam::minus}) {
      CHECK(beams.y[beam].x() > 0);
      CHECK(std::fabs(beams.spread[beam] - 1) < 0.0101);
      CHECK(beams.y[beam].x() + beams.y[beam].omx() == doctest::Approx(1).epsilon(1e-15));
    }
  }
  CHECK(BeamSpectrum(grid_named("isronlyll")).draw({0.1, 0.2, 0.3, 0.4, 0.5}).y.plus.omx() == 0);
  CHECK_REFUSED(spectrum.draw({0.5, 0.5, 0.5, 0.5, 2}), "a random number is 2");
  CHECK_REFUSED(BeamSpectrum(grid_named("frozen"), {-11, 22}), "particle 22 in beam -");
}

}  // namespace
}  // namespace beamgrid
