#include <doctest/doctest.h>

#include <cmath>
#include <string>

#include "formats/card/card_writer.hpp"
#include "formats/card/profile_function.hpp"
#include "tests/support/support.hpp"

using namespace beamgrid;
using doctest::Approx;

namespace {

ProfileCard profile_with(const std::string& keys) {
  const Card card = parse_card(
      "name = 'a'\n[beams]\nenergy = 1\n[[component]]\nminus = 'delta'\nplus = { kappa = 0, " +
          keys + " }\n",
      "a.toml");
  return card.components[0].profile.plus;
}

}  // namespace

TEST_CASE("B-splines reproduce every power up to their degree") {
  for (int degree = 1; degree <= 9; degree += 2) {
    const SplineBasis basis({0, 0.01, 0.3, 0.31, 0.8, 1}, degree);
    for (int power = 0; power <= degree; ++power) {
      for (const double t : {0.0, 0.004, 0.3, 0.305, 0.7, 1.0}) {
        CHECK(basis.sum(basis.monomial(power))(t) == Approx(std::pow(t, power)).epsilon(1e-11));
      }
    }
  }
}

TEST_CASE("a spline multiplies f by its exponential") {
  const ProfileFunction function = profile_function(profile_with(
      "f = '3*y', spline = { degree = 1, knots = [0, 0.5, 1], coefficients = [0, 2, -4] }"));
  CHECK(function.f(Fraction::from_omx(0.001)) == Approx(3 * 0.999 * std::exp(0.4)));
  REQUIRE(function.knots.size() == 1);
  CHECK(function.knots[0].omx() == 0.125);
  const ProfileFunction photon = profile_function(profile_with(
      "spline = { variable = 'y^(1/3)', degree = 1, knots = [0, 1], coefficients = [0, 1] }"));
  CHECK(photon.f(Fraction::from_x(0.008)) == Approx(std::exp(0.2)));
  CHECK_REFUSED(profile_with("spline = { knots = [0, 1], coefficients = [0, 1] }"), "need 6");
  CHECK_REFUSED(profile_with("spline = { knots = [0, 2], coefficients = [0] }"), "from 0 to 1");
}

TEST_CASE("a written card reads back the same") {
  const ProfileCard spline = profile_with(
      "particle = 'photon', f = 'y^(-2/3)', spline = { variable = 'y^(1/3)', "
      "degree = 2, knots = [0, 0.25, 1], coefficients = [0, -1.5, 2, -40] }");
  Card card;
  card.name = "a \"b\"\\\n γ";
  card.lepton = pdg::muon;
  card.energy = {31.25, 500};
  card.spread = {{0.002, {}, {}}, {0, {0.99, 1, 1.02}, {0, 5, 0}}};
  card.components = {{0.25, {}}, {0.5, {spline, {}}}, {0.125, {spline, spline}}};
  const Card read =
      parse_card(card_text(with_layout(
                     card, {{"files", std::vector<std::string>{"caf\xE9"}}, {"ee.events", 1e7}})),
                 "w");
  CHECK(read.name == card.name);
  CHECK(read.lepton == pdg::muon);
  CHECK(read.energy.plus == 31.25);
  CHECK(read.spread.plus.sigma == 0.002);
  CHECK(read.spread.minus.factor == card.spread.minus.factor);
  REQUIRE(read.components.size() == 3);
  CHECK(read.components[1].weight == 0.5);
  CHECK(read.components[1].profile.minus.delta);
  CHECK(same_profile(read.components[2].profile.minus, spline));
}
