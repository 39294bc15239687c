// Initial-state radiation: the density Γ_i(z, μ²) of parton i in a beam's lepton,
//
//     Γ = (1-z)^(ξ-1) Γ̂(z),
//
// where Γ̂ varies at most as powers of ln(1-z) at z = 1. In the closed LL forms ξ is β.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "beamgrid/types.hpp"
#include "formats/card/card.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

/// Names one density of a model. The parton is that in the negative beam: the positive beam is the
/// mirror image. The kind is one of the bare kinds, without a profile.
struct Radiated {
  int parton;
  Kind kind = Kind::isr;
  /// Set where the positive beam is no exact mirror image, and so has a table of its own.
  bool for_plus_beam = false;

  bool operator==(const Radiated&) const = default;
};

/// The antilepton of the model "dglap" is a small term of order α², and has this tolerance factor.
inline constexpr double antilepton_tolerance_factor = 100;

/// The Γ̂ of a state is held constant below this 1-z. The lepton's has reached its limit there.
inline constexpr double states_held_below = 1e-10;

/// What the builder and the validator must know of a density, beside its values.
struct TableTraits {
  /// Its tolerance divided by the grid's.
  double tolerance_factor = 1;
  /// The density is exactly zero up to this μ², its threshold. Otherwise 0.
  double onset_mu2 = 0;
  /// If not 0, densities with the same number and the same profile share their cells.
  int family = 0;
  /// If not 0, the degree in ln μ² that the builder first tries between two thresholds.
  std::size_t degree_in_mu = 0;

  /// Just above its threshold a density has no relative error, as at a change of sign. Below the μ²
  /// that this returns, errors are relative to the density there: at twice the threshold in μ.
  double past_onset(double mu2_max) const { return std::min(4 * onset_mu2, mu2_max); }
  /// The 1-z at which Γ̂ has a kink, where a quadrature needs an edge. Otherwise 0.
  double kink() const { return family != 0 ? states_held_below : 0; }
  bool operator==(const TableTraits&) const = default;
};

/// No model accepts a larger ξ for the lepton. Real beams stay below 0.11, and the series in α mean
/// nothing long before ξ = 1.
inline constexpr double largest_xi = 0.5;

/// One parton's density at a list of scales. Safe to call from many threads.
class IsrDensity {
 public:
  explicit IsrDensity(std::vector<double> xi, std::vector<double> kept = {})
      : xi_(std::move(xi)), kept_(std::move(kept)) {}
  virtual ~IsrDensity() = default;

  /// ξ > 0 at each scale.
  std::span<const double> xi() const { return xi_; }
  /// At each scale, the coefficient of an added δ(1-z). Empty but for the photon in a beam photon.
  std::span<const double> kept() const { return kept_; }
  /// Fills Γ̂ at each scale, for x_min ≤ z ≤ 1. `log_omz` is ln(1-z). It is finite, and stays exact
  /// where z.omx() has underflowed to 0: integrals reach down to about ln(1e-300) - 40/ξ.
  virtual void gamma_hat(Fraction z, double log_omz, std::span<double> values) const = 0;

 private:
  std::vector<double> xi_;
  std::vector<double> kept_;
};

/// The power (1-z)^ξ of a density, at all of its scales.
class Powers {
 public:
  explicit Powers(std::span<const double> xi);

  /// Multiplies the value at each scale by `factor` exp(offset + ξ slope).
  void weigh(std::span<double> values, double factor, double offset, double slope) const;

 private:
  /// Each ξ is the middle of their range, plus its excess.
  double middle_;
  double half_range_;
  std::vector<double> excess_;
};

/// An ISR model, valid in the ranges of one card. The base class is the model "none", whose Γ is
/// δ(1-z) and which so holds no density. Safe to call from many threads.
class Isr {
 public:
  virtual ~Isr() = default;

  virtual std::vector<Radiated> densities() const { return {}; }
  /// The density whose table stands for one of densities() in a beam. Equal densities share a
  /// table.
  virtual Radiated table_for(Beam beam, Radiated density) const;
  virtual TableTraits traits(Radiated) const { return {}; }
  /// The result may refer to this model. The validator calls this for every point, with one scale.
  virtual std::unique_ptr<IsrDensity> at(Radiated, std::span<const double> /*mu2*/) const {
    return nullptr;
  }
  /// The values of μ², rising, at which the densities have a kink.
  virtual std::vector<double> thresholds() const { return {}; }

  /// One line, with the values of all parameters.
  virtual std::string description() const { return "none"; }
  virtual std::vector<std::string> citations() const { return {}; }
  /// Settings that are allowed, but are probably mistakes.
  virtual std::vector<std::string> warnings() const { return {}; }
};

/// The card's model. Throws ArgumentError if it does not hold in the card's range of μ.
std::unique_ptr<Isr> make_isr(const Card& card, int threads);
/// The single models. No model's values depend on the number of threads.
std::unique_ptr<Isr> make_closed_ll(const Card& card);
std::unique_ptr<Isr> make_dglap(const Card& card, int threads);
std::unique_ptr<Isr> make_radiator(const Card& card, int threads);
std::unique_ptr<Isr> make_standard_model(const Card& card, int threads);

/// Whether the card has beam photons, and asks for their own densities.
bool resolves_photons(const Card& card);

/// Throws ArgumentError unless the lepton's exponent β is in range at both ends of the card's range
/// of μ. It is positive above `lowest_mu`.
void check_beta(const Card& card, double at_mu_min, double at_mu_max, double lowest_mu);

/// The card's tolerance, or else the default of its model.
inline double tolerance_of(const Card& card) {
  const IsrModel model = card.isr.model;
  return card.nodes.tolerance.value_or(model == IsrModel::sm      ? 1e-5
                                       : model == IsrModel::dglap ? 1e-7
                                                                  : 1e-8);
}

}  // namespace beamgrid
