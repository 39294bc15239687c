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

/// The card's value, or else its model's.
double alpha_of(const Card& card);
double mass_of(const Card& card);

IsrParameters isr_parameters_of(const Card& card);
/// Those that the grid states, or else, in a file without them, those of its card.
IsrParameters isr_parameters_of(const Metadata& grid);

}  // namespace beamgrid
