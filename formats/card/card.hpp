// The collider card: all that defines a grid. docs/reference/cards.md describes its text.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "beamgrid/metadata.hpp"
#include "formats/card/spline.hpp"

namespace beamgrid {

struct ProfileFunction;

/// A profile b(y): δ(1-y), or (1-y)^κ f(y) up to its normalisation.
struct ProfileCard {
  bool delta = true;
  /// Whether a photon leaves beam dynamics, and not the beam's lepton.
  bool photon = false;
  double kappa = 0;
  /// f is the product of an expression in `y` and `omy` and of a spline. One may be absent.
  std::string f;
  std::optional<SplineCard> spline;
  /// For messages: "fcc.toml:12: component 1, plus".
  std::string place;
  /// Replaces `f` and `spline` where f is computed, as in a profile with the spread folded in.
  std::shared_ptr<const ProfileFunction> computed = nullptr;
};

/// Whether two profiles are the same function for the same particle. `place` does not count.
bool same_profile(const ProfileCard& a, const ProfileCard& b);

struct ComponentCard {
  double weight = 1;
  PerBeam<ProfileCard> profile;
};

enum class IsrModel { ll, dglap, radiator, sm, none };
enum class LlScheme { beta, eta, mixed, collinear };
enum class DglapOrder { ll, nll };
enum class Factorisation { msbar, delta };
enum class Renormalisation { msbar, alpha_mz, gmu };
enum class Pairs { all, leptons, none };

struct IsrCard {
  IsrModel model = IsrModel::ll;
  /// α, and the lepton's mass in GeV. alpha_of() and mass_of() supply each model's defaults.
  std::optional<double> alpha;
  std::optional<double> mass;

  LlScheme scheme = LlScheme::beta;
  int ll_order = 2;

  DglapOrder dglap_order = DglapOrder::nll;
  Factorisation factorisation = Factorisation::delta;
  Renormalisation renormalisation = Renormalisation::msbar;
  /// Whether Δf is tabulated too. Only for dglap at LL, and with no beam photons.
  bool helicity = false;
  /// Whether a beam photon evolves too. Only for dglap and sm, and electron beams.
  bool resolved_photons = false;

  /// The pairs that the radiator emits.
  Pairs pairs = Pairs::all;
  /// Of the model sm: the scale in GeV at which QCD starts.
  double qcd_scale = 0.7;
};

struct NodesCard {
  /// Where it is not given, the ISR model's default holds.
  std::optional<double> tolerance;
  double x_min = 1e-6;
  double mu2_min = 1;
  double mu2_max = 1e8;

  /// The user's nodes, or those of a preset. Empty where the builder places them.
  std::vector<double> x;
  std::vector<double> mu2;
  int degree = 1;

  bool adaptive() const { return x.empty(); }
};

/// Factors that vary a spectrum and keep its normalisation.
struct Scales {
  /// Multiplies the width of the spread.
  double spread = 1;
  /// A lepton's y becomes y to this power.
  double loss = 1;
  /// Multiplies the weight of a lepton–lepton component, once for each lepton that has radiated.
  double emission = 1;
};

struct Card {
  /// The text from which the card was read. card_text() takes only comments and spellings from it,
  /// so the members below may be changed freely.
  std::string layout;
  /// The name of its file, for messages.
  std::string source = "the card";

  std::string name;
  std::string description;
  std::string note;
  std::vector<std::string> citations;

  /// The PDG code of the lepton of beam `minus`.
  int lepton = pdg::electron;
  /// GeV, or 0 where not given.
  PerBeam<double> energy;
  PerBeam<Spread> spread;
  /// Not 0 only between two Gaussian spreads.
  double spread_correlation = 0;
  PerBeam<double> polarisation;
  /// The full angle in radians.
  double crossing_angle = 0;
  Scales scales;
  /// Whether the builder moves the spread into the profiles. Never true without a spread.
  bool fold_spread = false;
  /// The beam energies before folding raised them. 0 in a card that has not been folded.
  PerBeam<double> nominal_energy;
  IsrCard isr;
  /// Never empty: ISR alone is one component with two delta profiles.
  std::vector<ComponentCard> components;
  NodesCard nodes;
};

inline constexpr double smallest_tolerance = 1e-12;
inline constexpr double largest_tolerance = 1e-1;

/// What is wrong with a name for a card, as "must have ...", or nothing.
std::optional<std::string> name_problem(const std::string& name);

/// The factor by which folding raises a beam's energy: the upper end of this spread.
double folding_factor(const Spread& spread);

/// The card's spreads, with its spread_scale applied.
PerBeam<Spread> scaled_spreads(const Card& card);
bool has_spread(const Card& card);

/// The card with the default [nodes], whose range of μ includes the card's √s.
Card with_default_nodes(Card card);

/// Parses UTF-8 text. Throws FileError with the line and the cause.
Card parse_card(const std::string& text, const std::string& source);

}  // namespace beamgrid
