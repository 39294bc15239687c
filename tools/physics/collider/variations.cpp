#include "tools/physics/collider/variations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/card/isr_parameters.hpp"
#include "formats/card/words.hpp"

namespace beamgrid {
namespace {

// Another scheme and another order, or else other pairs.
std::vector<VariedCard> varied_isr(const Card& card) {
  const IsrCard& isr = card.isr;
  VariedCard scheme{"isr_scheme", "", card};
  VariedCard order{"isr_order", "", card};
  if (isr.model == IsrModel::ll) {
    scheme.card.isr.scheme = isr.scheme == LlScheme::beta ? LlScheme::eta : LlScheme::beta;
    scheme.change = "scheme = " + card::word_for(scheme.card.isr.scheme, card::ll_scheme_words);
    order.card.isr.ll_order = isr.ll_order == 2 ? 3 : 2;
    order.change = fmt::format("order = {}", order.card.isr.ll_order);
    return {scheme, order};
  }
  if (isr.model == IsrModel::radiator) {
    VariedCard pairs{"isr_pairs", "", card};
    pairs.card.isr.pairs = isr.pairs == Pairs::all ? Pairs::leptons : Pairs::all;
    pairs.change = "pairs = " + card::word_for(pairs.card.isr.pairs, card::pairs_words);
    return {pairs};
  }
  if (isr.model != IsrModel::dglap) return {};
  // Another factorisation scheme has a meaning only with that scheme's NLO cross section.
  const bool runs = isr.renormalisation == Renormalisation::msbar;
  scheme.card.isr.renormalisation = runs ? Renormalisation::alpha_mz : Renormalisation::msbar;
  scheme.card.isr.alpha.reset();
  scheme.change = runs ? "renormalisation = alpha-mz" : "renormalisation = msbar";
  // There are no helicity densities at NLL.
  if (isr.helicity) return {scheme};
  const bool nll = isr.dglap_order == DglapOrder::nll;
  order.card.isr.dglap_order = nll ? DglapOrder::ll : DglapOrder::nll;
  order.change = nll ? "order = ll" : "order = nll";
  return {scheme, order};
}

int radiating_leptons(const ComponentCard& component) {
  const auto radiates = [](const ProfileCard& b) {
    return static_cast<int>(!b.delta && !b.photon);
  };
  return radiates(component.profile.plus) + radiates(component.profile.minus);
}

}  // namespace

std::vector<VariedCard> varied_cards(const Card& card, const VariationSizes& sizes) {
  std::vector<VariedCard> list = varied_isr(card);
  const auto both_ways = [&](const std::string& source, double Scales::*scale, double size) {
    for (const int sign : {1, -1}) {
      Card other = card;
      other.scales.*scale *= 1 + sign * size;
      list.push_back({source + (sign > 0 ? "_up" : "_down"),
                      fmt::format("{}_scale = {:g}", source, other.scales.*scale), other});
    }
  };
  if (has_spread(card)) both_ways("spread", &Scales::spread, sizes.spread);
  if (std::ranges::any_of(card.components, radiating_leptons)) {
    both_ways("loss", &Scales::loss, sizes.loss);
    both_ways("emission", &Scales::emission, sizes.emission);
  }
  return list;
}

std::optional<VariedCard> with_radiator(const Card& card) {
  if (card.isr.model != IsrModel::ll) return std::nullopt;
  VariedCard radiator{"isr_model", "model = radiator", card};
  radiator.card.isr = {};
  radiator.card.isr.model = IsrModel::radiator;
  return radiator;
}

std::vector<Variation> varied_scales(const Grid& grid, const VariationSizes& sizes) {
  if (!grid.metadata().has_isr || scale_is_mass(grid.metadata())) return {};
  return {{"scale_up", fmt::format("mu * {:g}", sizes.scale), grid, sizes.scale},
          {"scale_down", fmt::format("mu / {:g}", sizes.scale), grid, 1 / sizes.scale}};
}

}  // namespace beamgrid
