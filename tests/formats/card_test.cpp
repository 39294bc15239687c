#include "formats/card/card.hpp"
#include "formats/card/card_writer.hpp"
#include "formats/card/settings.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "formats/card/expression.hpp"
#include "tests/support/support.hpp"

namespace beamgrid {
namespace {

Card card_with(const std::string& rest) {
  return parse_card("name = 'test'\n" + rest, "test.toml");
}

Card card_with_plus(const std::string& profile) {
  return card_with("beams.energy = 1\n[[component]]\nminus = 'delta'\nplus = " + profile);
}

TEST_CASE("a card with a name alone is ISR with the defaults") {
  const Card card = card_with("");
  CHECK(card.lepton == pdg::electron);
  REQUIRE(card.components.size() == 1);
  CHECK(card.components[0].weight == 1);
  CHECK(card.components[0].profile.plus.delta);
  CHECK(card.nodes.adaptive());
  CHECK(card.nodes.x_min == 1e-6);
  CHECK(card.nodes.mu2_max == 1e8);
}

TEST_CASE("what an editor has done to a card is named with its remedy") {
  CHECK_REFUSED(card_with("note = 'Fe\xEB'"), "save the card as UTF-8");
  CHECK_REFUSED(card_with("note =\u00a0'a'"), "no-break space");
  CHECK_REFUSED(card_with("note = \u201ca\u201d"), "straight quotes");
  CHECK_REFUSED(card_with("nodes.tolerance = 1e\u22126"), "write a minus as -");
  CHECK_REFUSED(card_with("```"), "remove the lines");
}

TEST_CASE("pairs are [plus, minus], and profiles can be named") {
  const Card card = card_with(R"card(
[beams]
lepton = "muon"
energy = [31.3, 500]
spread = [0.001, { factor = [0.99, 1.01], density = [1, 2] }]
[profile.tail]
kappa = "-2/3"
f = "exp(-omy)"
[[component]]
plus = "tail"
minus = { particle = "photon", kappa = 0, f = 1 }
)card");
  CHECK(card.lepton == pdg::muon);
  CHECK(card.energy.plus == 31.3);
  CHECK(card.energy.minus == 500);
  CHECK(card.spread.plus.sigma == 0.001);
  CHECK(card.spread.minus.density == std::vector<double>{1, 2});
  CHECK(card.components[0].profile.plus.kappa == -2.0 / 3);
  CHECK(card.components[0].profile.minus.photon);
}

TEST_CASE("the paper's preset has its nodes") {
  const NodesCard nodes = card_with("nodes.preset = 'paper'").nodes;
  REQUIRE(nodes.x.size() == 100);
  REQUIRE(nodes.mu2.size() == 20);
  CHECK(nodes.x[33] == doctest::Approx(11.0 / 27 + 16e-6 / 27).epsilon(1e-8));  // t = 1/3
  CHECK(nodes.mu2[2] == doctest::Approx(std::pow(1e8, 2.0 / 19)));
}

TEST_CASE("a bad card is refused with its line and the cause") {
  CHECK_REFUSED(parse_card("# nothing", "a.toml"), "a.toml: the card is empty");
  CHECK_REFUSED(card_with("[beams\n"), "test.toml:2:");
  CHECK_REFUSED(card_with("[beams]\nenregy = 1"), "test.toml:3: beams: unknown key \"enregy\"");
  CHECK_REFUSED(card_with("[beams]\nenregy = 1"), "Did you mean \"energy\"");
  CHECK_REFUSED(card_with("beams.energy = nan"), "must be finite");
  CHECK_REFUSED(card_with("beams.energy = [1, 2, 3]"), "[plus, minus]");
  CHECK_REFUSED(card_with("beams.lepton = 'tau'"), "one of \"electron\", \"muon\"");
  CHECK_REFUSED(card_with("beams.spread = 0.15"), "0.15% is 0.0015");
  CHECK_REFUSED(card_with("isr.alpha = 137"), "not 1/α");
  CHECK_REFUSED(card_with("isr.factorisation = 'msbar'"), "belongs to model = \"dglap\"");
  CHECK_REFUSED(card_with("[component]\nplus = 'delta'"), "two brackets");
  CHECK_REFUSED(card_with("[[component]]\nplus = 'delta'"), "\"minus\" is missing");
  CHECK_REFUSED(card_with("[[component]]\nplus = 'delta'\nminus = {kappa = 0, f = '1'}"), "energy");
  CHECK_REFUSED(card_with("[nodes]\nx = [0.1, 0.1]\nmu2 = [1, 2]"), "must rise");
  CHECK_REFUSED(card_with("[nodes]\npreset = 'paper'\ntolerance = 1e-3"), "beside a preset");
  CHECK_REFUSED(card_with_plus("'detla'"), "Did you mean \"delta\"");
  CHECK_REFUSED(card_with_plus("{ kappa = -1, f = '1' }"), ":5: component 0, plus, kappa: is -1");
  CHECK_REFUSED(card_with_plus("{ kappa = 0, f = 'exp(x)' }"), "variables: y, omy");
}

TEST_CASE("a number with a unit is the very double of the plain one") {
  for (const char* spread :
       {"0.185%", "0.185 %", "0.185\u00a0%", "1.85‰", "1850 ppm", "1.85e-1%"}) {
    CAPTURE(spread);
    CHECK(card_with(std::string("beams.spread = '") + spread + "'").spread.plus.sigma == 0.00185);
  }
  CHECK(card_with("beams.energy = ['45.6GeV', '1.5 TeV']").energy.minus == 1500);
  CHECK(card_with("isr.mass = '0.511 MeV'").isr.mass == 0.511e-3);
  CHECK(card_with("nodes.mu = ['500 MeV', '14 TeV']").nodes.mu2_min == 0.25);
  CHECK_REFUSED(card_with("beams.energy = '5%'"), "\"GeV\", \"TeV\"");
  CHECK_REFUSED(card_with("beams.energy = '5 meV'"), "\"GeV\", \"TeV\"");
  CHECK_REFUSED(card_with("beams.spread = '4.1 MeV'"), "is relative");
  CHECK_REFUSED(card_with("beams.spread = 0.185%"), "put quotes around");
  CHECK_REFUSED(card_with("beams.energy = 45,6"), "decimals take a point");
}

TEST_CASE("the default range of mu holds the card's energy") {
  CHECK(card_with("beams.energy = 5000").nodes.mu2_max == 1e8);
  CHECK(card_with("beams.energy = 7000").nodes.mu2_max == 1e10);
  CHECK(card_with("beams = { energy = 5000, spread = 1e-3, fold_spread = true }").nodes.mu2_max ==
        1e10);
  CHECK(card_with("beams.energy = 7000\nnodes.mu = [1, 10]").nodes.mu2_max == 100);
  CHECK(card_with("beams.energy = 7000\nnodes.preset = 'paper'").nodes.mu2_max == 1e8);
}

TEST_CASE("a name is measured in characters") {
  std::string name;
  for (int k = 0; k < 200; ++k) name += "μ";
  CHECK(!name_problem(name));
  CHECK_REFUSED(parse_card("name = 'a" + name + "'", "a.toml"), "has 201");
}

TEST_CASE("what can't be served is refused by name") {
  CHECK_REFUSED(card_with("beams.polarisation = [-0.8, 0.3]"), "must name its beams");
  CHECK_REFUSED(card_with("beams.polarisation.minus = -80"), "from -1 to 1");
  CHECK_REFUSED(card_with("beams.polarization.minus = -0.8"), "Did you mean \"polarisation\"");
  CHECK_REFUSED(card_with("beams = { spread = [0, 1e-3], spread_correlation = 0.5 }"),
                "both beams");
  CHECK_REFUSED(card_with("beams = { spread = 1e-3, spread_correlation = -1.1 }"), "from -1 to 1");
  CHECK_REFUSED(card_with("beams.crossing_angle = 30"), "crossing_angle");
  CHECK_REFUSED(card_with("crossing_angle = 0.03"), "beams");
  CHECK_REFUSED(card_with("[machine]\nenergy = 1"), "beamgrid simulate");
  CHECK_REFUSED(card_with("isr.helicity = true"), "belongs to model = \"dglap\"");
  CHECK_REFUSED(card_with("isr = { model = 'dglap', helicity = true }"), "at NLL");
  CHECK_REFUSED(card_with("isr = { model = 'none', order = 2 }"), "no meaning");
  CHECK_REFUSED(card_with_plus("{ particle = 'photon', kappa = 0, f = 1 }\n"
                               "[isr]\nmodel = 'dglap'\norder = 'll'\nhelicity = true"),
                "beam photons");
  CHECK_REFUSED(with_folded_spread(card_with("beams.spread = 1e-3")), "needs `energy`");
  CHECK_REFUSED(with_folded_spread(
                    card_with("beams = { energy = 1, spread = 1e-3, spread_correlation = 1 }")),
                "spread_correlation");
}

TEST_CASE("a card past the limits on nesting is refused") {
  std::string key = "a";
  for (int k = 0; k < 100000; ++k) key += ".\",\"";
  CHECK_REFUSED(card_with(key + " = 1"), "dots");
  CHECK_REFUSED(card_with("a = " + std::string(100000, '[')), "depth");
}

TEST_CASE("a changed tolerance lands in the text, however the card spells its nodes") {
  for (const char* nodes :
       {"", "[nodes]", "[nodes] # μ\nx_min = 1e-3\n[isr]\n", "nodes.x_min = 0.1",
        "nodes = { x_min = 1e-3 }", "[nodes]\ntolerance = 1e-3 # coarse\n"}) {
    CAPTURE(nodes);
    const Card card = card_with(nodes);
    const Card reread = parse_card(card_text(with_tolerance(card, 1e-5)), "again");
    CHECK(reread.nodes.tolerance == 1e-5);
    CHECK(reread.nodes.x_min == card.nodes.x_min);
  }
  CHECK_REFUSED(with_tolerance(card_with("nodes.preset = 'paper'"), 1e-5), "fixes its nodes");
}

TEST_CASE("(1-y) is exact in an expression, in any spelling") {
  for (const char* text : {"(1-y)", "( 1 - y )", "(1.0-y)", "sqrt(1.-y)^2", "omy", "(1−y)**1"}) {
    CAPTURE(text);
    CHECK(Expression(text, {"y", "omy"})(1, 1e-40) / 1e-40 == doctest::Approx(1));
  }
  CHECK(Expression("(11-y)", {"y", "omy"})(1, 0) == 10);
}

TEST_CASE("expressions follow the usual rules, and refuse what would mislead") {
  CHECK(Expression("-2^2", {})() == -4);
  CHECK(Expression("s^-1.5", {"s"})(4) == 0.125);
  CHECK(Expression("log(exp(2))", {})() == doctest::Approx(2));
  CHECK(Expression("s >= 1 ? pi : 0", {"s"})(1) == std::acos(-1.0));
  CHECK_REFUSED(Expression("0,5*s", {"s"}), "decimals take a point");
  CHECK_REFUSED(Expression("s = 2", {"s"}), "assignment");
  CHECK_REFUSED(Expression("", {}), "can't read the expression");
  CHECK_REFUSED(Expression(std::string(200, '(') + "1" + std::string(200, ')'), {}), "nests");
}

}  // namespace
}  // namespace beamgrid
