#include "formats/card/card_writer.hpp"

#include <doctest/doctest.h>

#include <string>

#include "tests/support/support.hpp"

namespace beamgrid {
namespace {

constexpr const char* commented_card = R"(# top
name = "a # b"
[beams]  # both
energy = "0.1 TeV"  # a beam
spread = "0.1%"
[isr]
order = 2
scheme = "eta"
alpha = "1/137.036"  # Thomson
# the peak
[[component]]
weight = 0.5  # from the report
plus = "delta"
minus = "tail"
[[component]]
plus = "delta"
minus = "delta"
[profile.tail]
kappa = 0
spline.degree = 1
spline.knots = [
  0,  # first
  1]
spline.coefficients = [0, 1]
)";

// The card that the text of `card` is, with all of the comments above.
Card written_and_read(const Card& card) {
  const std::string written = card_text(card);
  CAPTURE(written);
  for (const char* comment :
       {"# top", "# both", "# a beam", "# Thomson", "# the peak", "# from the report", "# first"}) {
    CHECK(written.find(comment) != std::string::npos);
  }
  return parse_card(written, "again");
}

TEST_CASE("a card that is not changed writes the text that it was read from") {
  CHECK(card_text(parse_card(commented_card, "a.toml")) == commented_card);
}

TEST_CASE("a card changed in code writes itself whole, with its comments") {
  Card card = parse_card(commented_card, "a.toml");
  card.note = "new";
  card.energy = {2e4, 1e5 / 3};
  card.spread.minus.sigma = 0.01 / 3;
  card.spread_correlation = -0.5;
  card.isr.model = IsrModel::dglap;
  card.isr.factorisation = Factorisation::msbar;
  card.isr.mass = 0.1;
  card.nodes.tolerance = 1e-4;
  card.components[1].weight = 1.0 / 3;
  const Card read = written_and_read(card);
  CHECK(read.note == "new");
  CHECK(read.energy.minus == 1e5 / 3);
  CHECK(read.spread.plus.sigma == 0.001);
  CHECK(read.spread.minus.sigma == 0.01 / 3);
  CHECK(read.spread_correlation == -0.5);
  CHECK(read.isr.model == IsrModel::dglap);
  CHECK(read.isr.factorisation == Factorisation::msbar);
  CHECK(read.isr.mass == 0.1);
  CHECK(read.nodes.tolerance == 1e-4);
  // At this energy the default would be wider.
  CHECK(read.nodes.mu2_max == card.nodes.mu2_max);
  CHECK(read.components[1].weight == 1.0 / 3);
  CHECK(read.layout.find("\"1/137.036\"") != std::string::npos);
}

TEST_CASE("a card with other components keeps the comments of the old ones") {
  Card card = parse_card(commented_card, "a.toml");
  card.components[1].profile.plus = card.components[0].profile.minus;
  card.components.push_back({0.25, {}});
  const Card read = written_and_read(card);
  REQUIRE(read.components.size() == 3);
  CHECK(same_profile(read.components[1].profile.plus, card.components[0].profile.minus));
  CHECK(read.components[2].weight == 0.25);
}

TEST_CASE("comments outlive a change that the layout can't take") {
  Card card = parse_card("name = '''#a'''' # one\nisr = { alpha = 0.01, order = 1 } # two", "a");
  card.isr.alpha.reset();
  const std::string written = card_text(card);
  CHECK(written.starts_with("# one\n# two\n"));
  CHECK(!parse_card(written, "again").isr.alpha);
}

TEST_CASE("a card made in code writes its ISR and its nodes") {
  Card card;
  card.name = "made";
  card.components.emplace_back();
  card.isr.scheme = LlScheme::mixed;
  card.nodes = parse_card("name = 'a'\nnodes.preset = 'paper'", "a").nodes;
  Card read = parse_card(card_text(card), "again");
  CHECK(read.isr.scheme == LlScheme::mixed);
  CHECK(read.nodes.x == card.nodes.x);
  read.nodes = {};
  CHECK(parse_card(card_text(read), "again").nodes.adaptive());
}

TEST_CASE("a change that no card can state is refused") {
  Card card = parse_card(commented_card, "a.toml");
  card.spread.plus.sigma = 0.5;
  CHECK_REFUSED(card_text(card), "must be from 0 to 0.1");
}

}  // namespace
}  // namespace beamgrid
