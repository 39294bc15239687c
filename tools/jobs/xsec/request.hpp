// What a user asks of the beams when a cross section, or its weights, are found. The command,
// Python and C++ each fill one Request with values, and pass it through completed().
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "beamgrid/sampling.hpp"
#include "libgrid/internal/spread.hpp"
#include "tools/jobs/xsec/process.hpp"
#include "tools/physics/luminosity/scale_nodes.hpp"

namespace beamgrid::xsec {

/// The largest relative spread of a beam, as in a card.
inline constexpr double widest_spread = 0.1;

/// An option that is not given keeps the grid's value.
struct Request {
  /// One or more values of the machine's √s in GeV.
  std::vector<double> energies{};
  PerBeam<int> partons{own_lepton, own_lepton};
  /// The cut on √ŝ in GeV. By default it is that of the process.
  std::optional<double> min_mass{};
  /// The scale of the ISR in GeV: √s by default, and each collision's own √ŝ with `mu_is_mass`.
  /// For the radiator, completed() makes √ŝ the default.
  std::optional<double> mu{};
  bool mu_is_mass = false;
  std::optional<double> pol_minus{};
  std::optional<double> pol_plus{};
  /// A Gaussian spread in place of the grid's: the relative width of each beam, or else the rms of
  /// √s in GeV.
  std::optional<PerBeam<double>> spread{};
  std::optional<double> spread_in_gev{};
  std::optional<double> spread_correlation{};
  /// In place of min_mass and spread_in_gev: a value for each energy. at() picks them out.
  std::vector<double> min_masses{};
  std::vector<double> spreads{};
  /// Further pairs of partons with the same σ. The result is the sum over all pairs.
  std::vector<PerBeam<int>> more_partons{};
  int threads = 1;
  /// Takes the share of the work that is done, or -1 if that is unchanged, from any thread.
  std::function<void(double)> progress{};

  /// completed() sets this from pol_minus, pol_plus and the grid.
  PerBeam<double> polarisation{};
  /// For variations: they multiply μ and the spread's width, however those are chosen.
  double mu_factor = 1;
  double spread_factor = 1;

  double cut(const Process& process) const { return lowest_cut(process.default_min_mass); }
  double mu_at(double sqrt_s) const { return mu_factor * mu.value_or(sqrt_s); }
  bool polarised() const { return polarisation.plus != 0 || polarisation.minus != 0; }
  bool changes_spread() const {
    return spread || spread_in_gev || !spreads.empty() || spread_correlation;
  }
  bool same_relative_spread() const {
    return spreads.empty() && (!spread_in_gev || energies.size() == 1);
  }
  /// `partons`, and then `more_partons`.
  std::vector<PerBeam<int>> pairs() const;
  bool own_leptons(const Metadata& grid) const;
  /// The cut at energy k, and the lowest one at any energy.
  double cut_at(std::size_t k, double otherwise) const {
    return min_masses.empty() ? min_mass.value_or(otherwise) : min_masses[k];
  }
  double lowest_cut(double otherwise) const;
  /// The request for energy k alone, with that energy's cut and spread.
  Request at(std::size_t k) const;
  /// The spread at energy k.
  BeamSpread spread_at(std::size_t k, const Metadata& grid) const;
  /// What the luminosity must serve, with no lowest mass yet.
  luminosity::Scope scope(const Metadata& grid) const;
};

/// Checks the options, and fills in the grid's energy, leptons and polarisation where none are
/// given. Throws ArgumentError.
Request completed(Request request, const Metadata& grid);

}  // namespace beamgrid::xsec
