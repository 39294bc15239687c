#include "formats/card/isr_parameters.hpp"

#include "formats/card/open_card.hpp"
#include "formats/card/words.hpp"
#include "formats/text/particles.hpp"

namespace beamgrid {

double alpha_of(const Card& card) {
  // That of the paper, and of MadGraph's tables.
  constexpr double closed_ll_alpha = 0.007562397;
  const IsrCard& isr = card.isr;
  return isr.alpha.value_or(isr.model == IsrModel::dglap ? dglap::default_alpha(isr.renormalisation)
                                                         : closed_ll_alpha);
}

double mass_of(const Card& card) {
  if (card.isr.model != IsrModel::dglap)
    return card.isr.mass.value_or(particle_of(card.lepton).mass);
  return card.isr.mass.value_or(card.lepton == pdg::muon ? dglap::muon_mass : dglap::electron_mass);
}

IsrParameters isr_parameters_of(const Card& card) {
  const IsrCard& isr = card.isr;
  IsrParameters stated;
  stated.model = card::word_for(isr.model, card::model_words);
  if (isr.model == IsrModel::none) return stated;
  stated.alpha = alpha_of(card);
  stated.mass = mass_of(card);
  if (isr.model == IsrModel::ll) {
    stated.order = std::to_string(isr.ll_order);
    stated.scheme = card::word_for(isr.scheme, card::ll_scheme_words);
    return stated;
  }
  stated.order = card::word_for(isr.dglap_order, card::order_words);
  stated.renormalisation = card::word_for(isr.renormalisation, card::renormalisation_words);
  if (isr.dglap_order == DglapOrder::nll) {
    stated.factorisation = card::word_for(isr.factorisation, card::factorisation_words);
  }
  return stated;
}

IsrParameters isr_parameters_of(const Metadata& grid) {
  return grid.isr_parameters.model.empty() ? isr_parameters_of(card_of(grid)) : grid.isr_parameters;
}

}  // namespace beamgrid
