#include "formats/card/isr_parameters.hpp"

#include "formats/card/keys.hpp"
#include "formats/card/open_card.hpp"
#include "formats/text/particles.hpp"

namespace beamgrid {

double alpha_of(const Card& card) {
  // The α of the paper and of MadGraph's tables, 1/132.2.
  constexpr double closed_ll_alpha = 0.007562397;
  const IsrCard& isr = card.isr;
  if (isr.model == IsrModel::radiator) return isr.alpha.value_or(thomson_alpha);
  if (isr.model == IsrModel::sm)
    return isr.alpha.value_or(dglap::default_alpha(Renormalisation::msbar));
  return isr.alpha.value_or(isr.model == IsrModel::dglap ? dglap::default_alpha(isr.renormalisation)
                                                         : closed_ll_alpha);
}

double mass_of(const Card& card) {
  if (card.isr.model != IsrModel::dglap && card.isr.model != IsrModel::sm)
    return card.isr.mass.value_or(particle_of(card.lepton).mass);
  return card.isr.mass.value_or(card.lepton == pdg::muon ? dglap::muon_mass : dglap::electron_mass);
}

IsrParameters isr_parameters_of(const Card& card) {
  const auto word = [&card](const char* key) {
    std::string text = card::value_text(card, "isr", key).value_or("");
    std::erase(text, '"');
    return text;
  };
  IsrParameters stated;
  stated.model = word("model");
  if (card.isr.model == IsrModel::none) return stated;
  stated.alpha = alpha_of(card);
  stated.mass = mass_of(card);
  stated.order = word("order");
  stated.scheme = word("scheme");
  stated.renormalisation = word("renormalisation");
  // The factorisation scheme first matters at NLL.
  if (stated.order == "nll") stated.factorisation = word("factorisation");
  return stated;
}

IsrParameters isr_parameters_of(const Metadata& grid) {
  return grid.isr_parameters.model.empty() ? isr_parameters_of(card_of(grid)) : grid.isr_parameters;
}

}  // namespace beamgrid
