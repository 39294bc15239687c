// What a grid says about itself.
#pragma once

#include <string>
#include <vector>

#include "beamgrid/types.hpp"

namespace beamgrid {

/// One value for each beam.
template <class T>
struct PerBeam {
  T plus{};
  T minus{};

  constexpr T& operator[](Beam beam) noexcept { return beam == Beam::plus ? plus : minus; }
  constexpr const T& operator[](Beam beam) const noexcept {
    return beam == Beam::plus ? plus : minus;
  }
};

/// The distribution of the factor by which a beam's energy spread multiplies y. It is no part of φ.
struct Spread {
  /// The standard deviation of a Gaussian around 1, or 0.
  double sigma = 0;
  /// Or else a density that is linear between these rising factors and zero outside them. In a grid
  /// it has unit integral.
  std::vector<double> factor;
  std::vector<double> density;

  bool none() const noexcept { return sigma == 0 && factor.empty(); }
};

/// One term w b+(y+) b-(y-) of the beam-dynamics function.
struct Component {
  double weight = 0;
  /// The PDG code of the particle that leaves beam dynamics: the beam's lepton, or a photon.
  PerBeam<int> particle;
  /// Whether the profile is δ(1-y). Otherwise it is (1-y)^κ f(y).
  PerBeam<bool> delta;
  /// κ of the profile, or -1 for a delta.
  PerBeam<double> kappa;
};

/// The ISR model as data, in the words of a card's [isr].
struct IsrParameters {
  /// "ll", "dglap" or "none". All members are empty or 0 in a file that does not state them.
  std::string model;
  /// "1", "2" or "3" for the model "ll", and "ll" or "nll" for "dglap".
  std::string order;
  /// The exponentiation scheme of the model "ll".
  std::string scheme;
  /// The schemes of the model "dglap". At LL there is no factorisation scheme.
  std::string factorisation;
  std::string renormalisation;
  /// The QED coupling. Where it runs, this is its value at the Z mass.
  double alpha = 0;
  /// The mass of the beam's lepton, in GeV.
  double mass = 0;
};

struct Metadata {
  std::string name;
  std::string description;
  /// What users of this grid must be told, or empty.
  std::string note;
  /// The ISR model, in words.
  std::string isr;
  /// The works to cite, one a line.
  std::string citations;
  /// The program and version that built the grid.
  std::string builder;
  /// The whole card, which rebuilds the grid.
  std::string card;
  int format_major = 0;
  int format_minor = 0;

  /// The PDG code of the lepton of beam `minus`: 11 or 13.
  int lepton = 0;
  /// The beam energies to give a generator, in GeV, or 0 where the card states none.
  PerBeam<double> energy;
  PerBeam<Spread> spread;
  std::vector<Component> components;
  /// The PDG codes that the grid holds. Where it holds the states of a code, they are listed in its
  /// place, so that the list counts nothing twice. The plain code can still be evaluated.
  PerBeam<std::vector<int>> partons;

  double x_min = 0;
  double mu2_min = 0;
  double mu2_max = 0;
  /// The error that was asked for, or 0 where the card fixes the nodes.
  double tolerance = 0;
  /// The largest error that the builder found.
  double accuracy = 0;

  /// The default for cross sections and sampling: the fraction of right-handed particles minus that
  /// of left-handed ones. It is no part of φ.
  PerBeam<double> polarisation;
  /// The correlation ρ of the two Gaussian spreads.
  double spread_correlation = 0;
  /// Without ISR, φ of a delta profile is δ(1-x), which no table holds.
  bool has_isr = true;
  /// Whether the grid holds the helicity densities Δφ.
  bool has_helicity = false;
  /// Whether the profiles hold the energy spread. Then `spread` is none, and `energy` is the upper
  /// end of the spread, so that x stays at or below 1.
  bool folded = false;
  /// The machine's energies in GeV. They differ from `energy` in a folded grid, and with a crossing
  /// angle.
  PerBeam<double> nominal_energy;
  IsrParameters isr_parameters;
  /// Whether a beam photon has densities of its own, and not only δ(1-z).
  bool resolved_photons = false;
  /// The full angle θ between the beams, in radians. It is no part of φ. `energy` holds the factor
  /// cos(θ/2), so that a head-on collision has the machine's √s.
  double crossing_angle = 0;
};

}  // namespace beamgrid
