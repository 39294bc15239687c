// The part of the evolution that does not depend on N. With t = ln μ² and a = α/4π, every scheme
// reads
//
//     df/dt = (c₀ γ₀ + c₁ γ₁) f,
//
// and differs only in c₀(t) and c₁(t).
#pragma once

#include <cstddef>
#include <vector>

#include "formats/card/isr_parameters.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid::dglap {

inline constexpr double w_mass = 80.379;
inline constexpr double z_mass = 91.1876;

/// The choices and the constants of the model `dglap`. The conventions are those of eMELA.
struct Theory {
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

/// Fermions of one charge.
struct Family {
  double e2;
  /// N_c times the number that are active.
  double count = 0;
};

/// The fermions that are active between two thresholds, and their sums over charges.
struct Content {
  Family leptons{1};
  Family ups{4.0 / 9};
  Family downs{1.0 / 9};
  double C2 = 0;
  double C4 = 0;
  double beta0 = 0;
  double beta1 = 0;
};

/// The coupling at one scale.
struct Running {
  double a;
  double c0;
  double c1;
  /// ∫c₀ dt, ∫c₁ dt and ∫c₁C₂ dt, from the lepton's mass.
  double c0_integral;
  double c1_integral;
  double c1_C2_integral;

  /// The lepton's moments fall as N^(-ξ).
  double xi() const;
};

/// The coupling from the lepton's mass upwards, in cells of t. No cell has a threshold inside, and
/// each is narrow enough for one polynomial to follow the densities across it.
class Coupling {
 public:
  /// The cells reach t_max or beyond.
  Coupling(const Theory& theory, double t_max);

  const Theory& theory() const { return theory_; }
  /// The edges of the cells. The first is at the lepton's mass.
  const std::vector<double>& edges() const { return edges_; }
  /// The values of μ², rising, at which a particle becomes active.
  std::vector<double> thresholds() const;

  const Content& content(std::size_t cell) const { return cells_[cell].content; }
  /// c₀ and c₁ jump at a threshold, so the cell says which side is meant.
  Running at(std::size_t cell, double t) const;
  Running at(double t) const;
  double a_at_mass() const { return cells_.front().start.a; }

 private:
  struct Cell {
    Content content;
    Running start;
    double d_start;
  };

  Theory theory_;
  std::vector<double> edges_;
  std::vector<Cell> cells_;
};

}  // namespace beamgrid::dglap
