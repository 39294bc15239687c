// The choices and the constants of the model `dglap`. They are those of eMELA.
#pragma once

#include "formats/card/isr_parameters.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid::dglap {

inline constexpr double w_mass = 80.379;
inline constexpr double z_mass = 91.1876;

struct Theory {
  /// The card's choices, with the defaults of this model.
  explicit Theory(const Card& card, Kind kind = Kind::isr)
      : nll(card.isr.dglap_order == DglapOrder::nll),
        helicity(kind == Kind::isr_helicity),
        in_photon(kind == Kind::isr_in_photon),
        factorisation(card.isr.factorisation),
        renormalisation(card.isr.renormalisation),
        alpha(alpha_of(card)),
        lepton(card.lepton),
        mass(mass_of(card)) {}

  /// The rightmost pole of the moments: the densities grow as z^-pole towards z = 0, up to
  /// logarithms.
  double pole() const { return helicity ? 0 : 1; }
  bool alpha_runs() const { return renormalisation == Renormalisation::msbar; }

  bool nll;
  /// Whether Δf evolves, and not f. Only at LL.
  bool helicity;
  /// Whether the evolution starts from a photon, and not from the lepton.
  bool in_photon;
  Factorisation factorisation;
  Renormalisation renormalisation;
  /// At m_Z, where it runs.
  double alpha;
  /// The PDG code of the beam's lepton.
  int lepton;
  /// Of the beam's lepton, in GeV: its threshold, and the start of the evolution.
  double mass;
};

}  // namespace beamgrid::dglap
