#include "tools/physics/collider/variations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/card/words.hpp"

namespace beamgrid {
namespace {

void vary_closed_ll(const Card& card, std::vector<VariedCard>& list) {
  Card other = card;
  other.isr.scheme = card.isr.scheme == LlScheme::beta ? LlScheme::eta : LlScheme::beta;
  list.push_back(
      {"isr_scheme",
       fmt::format("scheme = {}", card::word_for(other.isr.scheme, card::ll_scheme_words)), other});
  other = card;
  other.isr.ll_order = card.isr.ll_order == 2 ? 3 : 2;
  list.push_back({"isr_order", fmt::format("order = {}", other.isr.ll_order), other});
}

void vary_dglap(const Card& card, std::vector<VariedCard>& list) {
  const bool nll = card.isr.dglap_order == DglapOrder::nll;
  Card other = card;
  // Another factorisation scheme has a meaning only with that scheme's NLO cross section.
  other.isr.renormalisation = card.isr.renormalisation == Renormalisation::msbar
                                  ? Renormalisation::alpha_mz
                                  : Renormalisation::msbar;
  other.isr.alpha.reset();
  list.push_back({"isr_scheme",
                  fmt::format("renormalisation = {}", card::word_for(other.isr.renormalisation,
                                                                     card::renormalisation_words)),
                  other});
  // There are no helicity densities at NLL.
  if (card.isr.helicity) return;
  other = card;
  other.isr.dglap_order = nll ? DglapOrder::ll : DglapOrder::nll;
  list.push_back({"isr_order", nll ? "order = ll" : "order = nll", other});
}

int radiating_leptons(const ComponentCard& component) {
  const auto radiates = [](const ProfileCard& b) {
    return static_cast<int>(!b.delta && !b.photon);
  };
  return radiates(component.profile.plus) + radiates(component.profile.minus);
}

}  // namespace

std::vector<VariedCard> varied_cards(const Card& card, const VariationSizes& sizes) {
  std::vector<VariedCard> list;
  if (card.isr.model == IsrModel::ll) vary_closed_ll(card, list);
  if (card.isr.model == IsrModel::dglap) vary_dglap(card, list);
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

std::vector<Variation> varied_scales(const Grid& grid, const VariationSizes& sizes) {
  if (!grid.metadata().has_isr) return {};
  return {{"scale_up", fmt::format("mu * {:g}", sizes.scale), grid, sizes.scale},
          {"scale_down", fmt::format("mu / {:g}", sizes.scale), grid, 1 / sizes.scale}};
}

}  // namespace beamgrid
