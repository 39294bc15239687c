// The physics that a card describes: its profiles, weights and ISR, and which densities follow.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "formats/card/card.hpp"
#include "tools/physics/collider/isr/isr.hpp"
#include "tools/physics/collider/profile.hpp"

namespace beamgrid {

/// A PDG code, or a state as "-24:0".
std::string parton_in_words(int parton);

/// What a table holds: a profile b convolved with an ISR density Γ. If the profile is a delta, the
/// table is the bare Γ. If Γ is a delta, as for a beam photon or without ISR, the table is the bare
/// b.
struct Source {
  const Profile* profile = nullptr;
  std::optional<Radiated> radiated;
  TableTraits traits{};
  /// A factor on the bare b: each helicity state of a bare beam photon has half of it.
  double share = 1;

  bool operator==(const Source&) const = default;

  /// The natural exponent, given ξ of the parton. A delta counts as κ = -1, or as ξ = 0.
  double kappa_bar(double xi) const {
    return 0 - (profile == nullptr ? -1 : profile->kappa()) - xi;
  }
  /// Γ at these scales, or null for a delta.
  std::unique_ptr<IsrDensity> gamma(const Isr& isr, std::span<const double> mu2) const {
    return radiated ? isr.at(*radiated, mu2) : nullptr;
  }
  /// For messages.
  std::string describe() const;
};

/// The source of each table of one Density of the grid.
struct DensitySources {
  Beam beam;
  int parton;
  Kind kind;
  /// Empty where a component lacks the parton, or where its density is δ(1-x).
  std::vector<std::optional<Source>> tables;
};

class Collider {
 public:
  /// Throws ArgumentError if a profile or the ISR model is invalid.
  Collider(Card card, int threads);

  const Card& card() const { return card_; }
  const Isr& isr() const { return *isr_; }
  std::size_t components() const { return profiles_.size(); }
  /// Null for a delta. Equal profiles are one object.
  const Profile* profile(std::size_t component, Beam beam) const {
    return profiles_[component][beam];
  }
  /// w_n: the card's weight times the integrals of the profiles.
  double weight(std::size_t component) const;
  /// φ of every beam and parton, and then Δφ, if the card asks for it. The bare densities of a
  /// parton follow its φ.
  const std::vector<DensitySources>& densities() const { return densities_; }

  /// The card's tolerance, or else the model's.
  double tolerance() const { return tolerance_of(card_); }

 private:
  void add_densities(Beam beam, Radiated wanted);

  DistinctProfiles distinct_;
  Card card_;
  std::vector<PerBeam<const Profile*>> profiles_;
  std::unique_ptr<Isr> isr_;
  std::vector<DensitySources> densities_;
};

// The two steps by which a Collider rewrites its card, in this order.

/// Moves the card's spread_scale, loss_scale and emission_scale into its spreads, profiles and
/// weights, and sets all three to 1.
Card with_scales_applied(Card card, DistinctProfiles& profiles);
/// If the card asks for `fold_spread`, moves the energy spread into the profiles, for generators
/// that know no spread. Each energy is raised by k = folding_factor(), and each profile becomes the
/// density of y g / k, where g is the spread's factor.
Card folded(Card card, DistinctProfiles& profiles, int threads);

}  // namespace beamgrid
