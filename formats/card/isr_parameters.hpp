// The ISR of a card with its defaults filled in, and as a grid states it.
#pragma once

#include "formats/card/card.hpp"

namespace beamgrid {

/// The defaults of the model "dglap" are those of eMELA, so that the two can be compared.
namespace dglap {
inline constexpr double electron_mass = 0.000510998928;
inline constexpr double muon_mass = 0.10566;

constexpr double default_alpha(Renormalisation scheme) {
  return scheme == Renormalisation::gmu ? 1 / 132.18289853516 : 1 / 127.95471413988483;
}
}  // namespace dglap

/// α(0), the default of the model "radiator".
inline constexpr double thomson_alpha = 1 / 137.035999084;

/// α and the lepton's mass: the card's value, or else the default of its ISR model.
double alpha_of(const Card& card);
double mass_of(const Card& card);

IsrParameters isr_parameters_of(const Card& card);
/// The parameters stored in the grid. An older file lacks them, and gets those of its card.
IsrParameters isr_parameters_of(const Metadata& grid);

/// Whether the grid's densities hold at one scale only: each collision's own mass, μ = √ŝ.
inline bool scale_is_mass(const Metadata& grid) {
  return grid.isr_parameters.model == "radiator";
}

}  // namespace beamgrid
