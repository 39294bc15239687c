// [beams] and [isr].
#include <algorithm>

#include "formats/card/parts.hpp"

namespace beamgrid::card {
namespace {

// One value for both beams, or [plus, minus].
template <class Read>
auto read_per_beam(const Entry& entry, const Read& read) -> PerBeam<decltype(read(entry))> {
  if (!entry.node().is_array()) return {read(entry), read(entry)};
  if (entry.node().as_array()->size() != 2) entry.refuse("must be one value, or [plus, minus]");
  const std::vector<Entry> items = entry.items(2);
  return {read(items[0]), read(items[1])};
}

Spread read_spread(const Entry& entry) {
  constexpr std::size_t most_points = 10000;
  Spread spread;
  if (!entry.node().is_table()) {
    spread.sigma = entry.number();
    if (spread.sigma < 0 || spread.sigma > 0.1) {
      entry.refuse("must be from 0 to 0.1. It is relative: 0.15% is 0.0015");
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

}  // namespace

void read_beams(const Entry& beams, Card& card) {
  const Section section = beams.section({"lepton", "energy", "spread"});
  if (const auto lepton = section.find("lepton")) {
    card.lepton = lepton->choice<int>({{"electron", pdg::electron}, {"muon", pdg::muon}});
  }
  if (const auto energy = section.find("energy")) {
    card.energy = read_per_beam(*energy, [](const Entry& entry) { return entry.positive(); });
  }
  if (const auto spread = section.find("spread")) card.spread = read_per_beam(*spread, read_spread);
}

IsrCard read_isr(const Entry& isr) {
  const Section section = isr.section(
      {"model", "alpha", "mass", "order", "scheme", "factorisation", "renormalisation"});
  IsrCard card;
  if (const auto model = section.find("model")) {
    card.model = model->choice<IsrModel>({{"ll", IsrModel::ll}, {"dglap", IsrModel::dglap}});
  }
  if (const auto alpha = section.find("alpha")) {
    card.alpha = alpha->positive();
    if (*card.alpha > 1) alpha->refuse("is α, not 1/α: write \"1/137.036\", say");
  }
  if (const auto mass = section.find("mass")) card.mass = mass->positive();

  const auto order = section.find("order");
  if (card.model == IsrModel::ll) {
    section.forbid({"factorisation", "renormalisation"}, "belongs to model = \"dglap\"");
    if (order && order->node().is_string()) order->refuse("must be 1, 2 or 3 for model = \"ll\"");
    if (order) card.ll_order = order->integer(1, 3);
    if (const auto scheme = section.find("scheme")) {
      card.scheme = scheme->choice<LlScheme>({{"beta", LlScheme::beta},
                                              {"eta", LlScheme::eta},
                                              {"mixed", LlScheme::mixed},
                                              {"collinear", LlScheme::collinear}});
    }
    return card;
  }
  section.forbid({"scheme"}, "belongs to model = \"ll\"");
  if (order) {
    card.dglap_order =
        order->choice<DglapOrder>({{"ll", DglapOrder::ll}, {"nll", DglapOrder::nll}});
  }
  if (const auto scheme = section.find("factorisation")) {
    card.factorisation = scheme->choice<Factorisation>(
        {{"msbar", Factorisation::msbar}, {"delta", Factorisation::delta}});
  }
  if (const auto scheme = section.find("renormalisation")) {
    card.renormalisation = scheme->choice<Renormalisation>({{"msbar", Renormalisation::msbar},
                                                            {"alpha-mz", Renormalisation::alpha_mz},
                                                            {"gmu", Renormalisation::gmu}});
  }
  return card;
}

}  // namespace beamgrid::card
