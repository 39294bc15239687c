#include "formats/card/settings.hpp"

#include <doctest/doctest.h>

#include "formats/card/card_writer.hpp"
#include "formats/text/warnings.hpp"
#include "tests/support/support.hpp"

namespace beamgrid {
namespace {

constexpr const char* text = R"(# Ωmega's card
name = "tëst"
[beams]  # both
energy = 100  # GeV
spread = [0.001, 0.002]
[isr]
alpha = "1/137.036"
mass = 0.511e-3
scheme = "eta"
[[component]]
weight = 0.5
plus = "delta"
minus = { kappa = 0, f = "y" }
)";

// The card as its stored text gives it.
Card changed(const std::vector<std::string>& settings, const std::string& from = text) {
  return parse_card(card_text(with_settings(from, "a.toml", settings)), "again");
}

TEST_CASE("a setting needs no quotes") {
  CHECK(changed({"beams.spread=0.185%"}).spread.minus.sigma == 0.00185);
  CHECK(changed({"beams.spread = [0.1%, .003]"}).spread.minus.sigma == 0.003);
  CHECK(changed({"beams.energy=1.5 TeV"}).energy.plus == 1500);
  CHECK(changed({"nodes.mu=[max(2,3),2TeV]"}).nodes.mu2_min == 9);
  CHECK(changed({"beams.polarisation={minus=-80%,plus=+0.3}"}).polarisation.minus == -0.8);
  CHECK(changed({"isr.alpha=1/128"}).isr.alpha == 1.0 / 128);
  CHECK(changed({"isr.scheme='mixed'"}).isr.scheme == LlScheme::mixed);
  CHECK(changed({"name=2025"}).name == "2025");
  for (const std::string note : {"a=b, \"c\" \\ # d", "[1]", "x\"]\n[isr]\nmodel = \"none"}) {
    CHECK(changed({"note=" + note}).note == note);
  }
}

TEST_CASE("a setting reaches one beam, and into lists") {
  const Card card =
      changed({"beams.spread.minus=0.5%", "beams.energy.plus=30", "beams.polarisation.minus=-0.8",
               "beams.polarisation.plus=0.3", "component[0].weight=2", "component.0.minus.f=y^2"});
  CHECK(card.spread.plus.sigma == 0.001);
  CHECK(card.spread.minus.sigma == 0.005);
  CHECK(card.energy.plus == 30);
  CHECK(card.energy.minus == 100);
  CHECK(card.polarisation.plus == 0.3);
  CHECK(card.polarisation.minus == -0.8);
  CHECK(card.components[0].weight == 2);
  CHECK(card.components[0].profile.minus.f == "y^2");
  CHECK(card_text(card).starts_with("# Ωmega's card"));
  CHECK(changed({"beams.spread="}).spread.plus.none());
  CHECK(changed({"component.0="}).components[0].profile.minus.delta);
}

TEST_CASE("a setting lands however the card is laid out") {
  for (const char* beams : {"", "beams.energy = 1", "beams = { energy = 1 }", "[beams]",
                            "[beams.polarisation]\nplus = 1", "[beams]\nspread = [\n0,\n0]\n"}) {
    CAPTURE(beams);
    const std::string card = std::string("name = 'a'\n") + beams;
    CHECK(changed({"beams.spread=0.01"}, card).spread.plus.sigma == 0.01);
  }
}

TEST_CASE("another model or lepton drops the keys that were meant for the old one") {
  const WarningSink sink;
  const Card nll = with_settings(text, "a.toml", {"isr.model=dglap"});
  CHECK(!nll.isr.alpha);
  CHECK(nll.isr.mass == 0.511e-3);
  CHECK(sink.texts().size() == 2);
  with_settings(text, "a.toml", {"beams.energy=250"});
  CHECK(sink.texts().size() == 3);
  CHECK(changed({"isr.alpha=0.0078", "isr.model=dglap"}).isr.alpha == 0.0078);
  CHECK(changed({"isr.helicity=true", "isr.order=ll", "isr.model=dglap"}).isr.helicity);
  CHECK(changed({"isr.model=none"}).isr.model == IsrModel::none);
  CHECK(changed({"isr.model=DGLAP", "isr.order=LL"}).isr.dglap_order == DglapOrder::ll);
  CHECK(changed({"isr.model=LL"}).isr.scheme == LlScheme::eta);
  CHECK(!changed({"beams.lepton=muon"}).isr.mass);
}

TEST_CASE("a bad setting is refused with its cause") {
  CHECK_REFUSED(changed({"isr.model"}), "KEY=VALUE");
  CHECK_REFUSED(changed({"isr..model=ll"}), "as isr.model");
  CHECK_REFUSED(changed({"isr.modle=ll"}), "Did you mean \"model\"");
  CHECK_REFUSED(changed({"model=dglap"}), "belongs under [isr]");
  CHECK_REFUSED(changed({"beams.energy=45,6"}), "decimals take a point");
  CHECK_REFUSED(changed({"beams.spread=[1, 2"}), "write a list as");
  CHECK_REFUSED(changed({"component.1.weight=1"}), "no item 1");
  CHECK_REFUSED(changed({"name.first=a"}), "is one value");
  CHECK_REFUSED(changed({"beams.sprad="}), "the file lacks it");
}

}  // namespace
}  // namespace beamgrid
