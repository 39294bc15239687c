// [beams] and [isr].
#include <algorithm>
#include <cmath>

#include "formats/card/parts.hpp"
#include "formats/card/spread.hpp"

namespace beamgrid::card {
namespace {

Spread read_spread(const Entry& entry) {
  constexpr std::size_t most_points = 10000;
  Spread spread;
  if (!entry.node().is_table()) {
    if (entry.node().value_or(std::string()).find("eV") != std::string::npos) {
      entry.refuse(
          "is relative, and for one beam: write \"0.15%\", say. A spread of √s in GeV is √2 × the "
          "beam's energy × this");
    }
    spread.sigma = entry.number();
    if (spread.sigma < 0 || spread.sigma > 0.1) {
      entry.refuse("must be from 0 to 0.1. It is relative: 0.15% is 0.0015, or \"0.15%\"");
    }
    return spread;
  }
  const Section shape = entry.section({"factor", "density"});
  const Entry factor = shape.required("factor");
  const Entry density = shape.required("density");
  spread.factor = factor.rising_numbers(most_points);
  spread.density = density.numbers(most_points);
  if (spread.factor.front() <= 0 || spread.factor.back() > 2) {
    factor.refuse("must lie above 0 and at most at 2. It multiplies y, so it lies around 1");
  }
  if (spread.density.size() != spread.factor.size()) density.refuse("needs one number a factor");
  const auto [least, most] = std::minmax_element(spread.density.begin(), spread.density.end());
  if (*least < 0 || *most < 1e-100 || *most > 1e100) {
    density.refuse("must not be negative, nor zero everywhere, nor huge");
  }
  return spread;
}

// People write the electron first, and a card's lists have it last: so this is never a list.
PerBeam<double> read_polarisation(const Entry& entry) {
  if (!entry.node().is_table()) {
    entry.refuse("must name its beams, as { minus = -0.8, plus = 0.3 }: minus is the electron's");
  }
  const Section section = entry.section({"minus", "plus"});
  const auto read = [&section](const char* beam) {
    const auto given = section.find(beam);
    if (given && std::abs(given->number()) > 1) {
      given->refuse("must be from -1 to 1. Write 80% as 0.8, or as \"80%\"");
    }
    return given ? given->number() : 0;
  };
  return {read("plus"), read("minus")};
}

void read_spreads(const Section& section, Card& card) {
  if (const auto spread = section.find("spread")) {
    const PerBeam<Entry> each = spread->per_beam();
    card.spread = {read_spread(each.plus), read_spread(each.minus)};
  }
  if (const auto correlation = section.find("spread_correlation")) {
    card.spread_correlation = correlation->within(-1, 1);
    if (card.spread_correlation != 0 &&
        (card.spread.plus.sigma == 0 || card.spread.minus.sigma == 0)) {
      correlation->refuse("needs a Gaussian `spread` on both beams");
    }
  }
  if (const auto scale = section.find("spread_scale")) {
    card.scales.spread = scale->within(0, 100);
    for (const Spread& spread : {scaled_spreads(card).plus, scaled_spreads(card).minus}) {
      if (spread.sigma > 0.1 ||
          (!spread.factor.empty() && (spread.factor.front() <= 0 || spread.factor.back() > 2)))
        scale->refuse("makes the spread wider than a card's may be");
    }
  }
  const auto fold = section.find("fold_spread");
  if (!fold || !fold->boolean() || !has_spread(card)) return;
  if (const auto problem = folding_problem(card)) fold->refuse(*problem);
  card.fold_spread = true;
}

void read_closed_ll(const Section& section, IsrCard& card) {
  section.forbid({"factorisation", "renormalisation"}, "belongs to model = \"dglap\"");
  if (const auto order = section.find("order")) {
    if (order->node().is_string()) {
      order->refuse(
          "must be 1, 2 or 3 for model = \"ll\". \"ll\" and \"nll\" need model = \"dglap\"");
    }
    card.ll_order = order->integer(1, 3);
  }
  if (const auto scheme = section.find("scheme")) {
    card.scheme = scheme->choice(ll_scheme_words);
  }
}

void read_dglap(const Section& section, IsrCard& card) {
  section.forbid({"scheme"}, "belongs to model = \"ll\"");
  if (const auto order = section.find("order")) {
    card.dglap_order = order->choice(order_words);
  }
  if (const auto scheme = section.find("factorisation")) {
    card.factorisation = scheme->choice(factorisation_words);
  }
  if (const auto scheme = section.find("renormalisation")) {
    card.renormalisation = scheme->choice(renormalisation_words);
  }
}

void read_helicity(const Entry& helicity, IsrCard& card) {
  card.helicity = helicity.boolean();
  if (!card.helicity) return;
  if (card.model != IsrModel::dglap) {
    helicity.refuse(
        "needs model = \"dglap\" and order = \"ll\". In the other models a lepton keeps its "
        "helicity, so polarised cross sections need no further table");
  }
  if (card.dglap_order != DglapOrder::ll) {
    helicity.refuse("the helicity densities are not available at NLL: set order = \"ll\"");
  }
}

}  // namespace

std::vector<std::string> beams_keys() {
  return {"lepton",       "energy",         "spread",       "spread_correlation", "fold_spread",
          "polarisation", "crossing_angle", "spread_scale", "loss_scale",         "emission_scale"};
}

std::vector<std::string> isr_keys() {
  return {"model",         "alpha",           "mass",     "order",           "scheme",
          "factorisation", "renormalisation", "helicity", "resolved_photons"};
}

std::optional<std::string> folding_problem(const Card& card) {
  if (card.energy.plus == 0) return "folding raises the energy, so it needs `energy` under [beams]";
  if (card.spread_correlation != 0) {
    return "a spread with a spread_correlation can't be folded, since a profile belongs to one "
           "beam. xsec and sample apply it from a grid that is not folded";
  }
  for (const Spread& spread : {scaled_spreads(card).plus, scaled_spreads(card).minus}) {
    // Below this, the rounding of the raised energy shows.
    if (!spread.none() && folding_width(spread) < 1e-12) return "the spread is too narrow to fold";
  }
  return std::nullopt;
}

void read_beams(const Entry& beams, Card& card) {
  const Section section = beams.section(beams_keys());
  if (const auto lepton = section.find("lepton")) {
    card.lepton = lepton->choice(lepton_words);
  }
  if (const auto energy = section.find("energy")) {
    const PerBeam<Entry> each = energy->per_beam();
    card.energy = {each.plus.positive(energy_units), each.minus.positive(energy_units)};
  }
  if (const auto angle = section.find("crossing_angle")) {
    card.crossing_angle = angle->number(angle_units);
    if (card.crossing_angle < 0 || card.crossing_angle > 1)
      angle->refuse(
          "must be from 0 to 1. It is the full angle in radians, or has a unit, as \"83 mrad\"");
  }
  if (const auto scale = section.find("loss_scale")) card.scales.loss = scale->within(0.1, 5);
  if (const auto scale = section.find("emission_scale"))
    card.scales.emission = scale->within(0.01, 100);
  read_spreads(section, card);
  if (const auto given = section.find("polarisation"))
    card.polarisation = read_polarisation(*given);
}

IsrCard read_isr(const Entry& isr) {
  const Section section = isr.section(isr_keys());
  IsrCard card;
  if (const auto model = section.find("model")) {
    card.model = model->choice(model_words);
  }
  if (const auto alpha = section.find("alpha")) {
    card.alpha = alpha->positive();
    if (*card.alpha > 1) alpha->refuse("is α, not 1/α: write \"1/137.036\", say");
  }
  if (const auto mass = section.find("mass")) card.mass = mass->positive(energy_units);

  if (card.model == IsrModel::ll) read_closed_ll(section, card);
  if (card.model == IsrModel::dglap) read_dglap(section, card);
  if (card.model == IsrModel::none) {
    section.forbid({"order", "scheme", "factorisation", "renormalisation"},
                   "has no meaning for model = \"none\"");
  }
  if (const auto helicity = section.find("helicity")) read_helicity(*helicity, card);
  if (const auto resolved = section.find("resolved_photons")) {
    card.resolved_photons = resolved->boolean();
    if (card.resolved_photons && card.model != IsrModel::dglap)
      resolved->refuse("needs model = \"dglap\"");
  }
  return card;
}

}  // namespace beamgrid::card
