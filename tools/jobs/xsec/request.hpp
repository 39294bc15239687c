// What a user asks of the beams when a cross section, or its weights, are found.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "tools/jobs/xsec/process.hpp"
#include "tools/physics/luminosity/spread_kernel.hpp"

namespace beamgrid::xsec {

struct Request {
  /// One or more values of the machine's √s in GeV.
  std::vector<double> energies;
  PerBeam<int> partons;
  /// The cut on √ŝ in GeV. By default it is that of the process.
  std::optional<double> min_mass{};
  /// √s by default.
  std::optional<double> mu{};
  int threads = 1;
  PerBeam<double> polarisation{};
  /// In place of the grid's spread: another, or the rms of √s in GeV at each energy.
  std::optional<luminosity::BeamSpread> spread{};
  std::optional<double> spread_in_gev{};
  /// Whether μ is each collision's own √ŝ.
  bool mu_is_mass = false;
  /// Multiplies μ, however that is chosen.
  double mu_factor = 1;
  /// Takes the share of the work that is done, from any thread.
  std::function<void(double)> progress{};

  double cut(const Process& process) const { return min_mass.value_or(process.default_min_mass); }
  double mu_at(double sqrt_s) const { return mu_factor * mu.value_or(sqrt_s); }
  /// mu_at() each energy. Throws RangeError unless the grid covers them.
  std::vector<double> scales(const Metadata& grid) const;
  luminosity::BeamSpread spread_at(double sqrt_s, const Metadata& grid) const;
};

/// For μ = √ŝ. Throws RangeError, with both remedies, if the grid's scales start above this one.
void check_lowest_scale(const Metadata& grid, double mu);

}  // namespace beamgrid::xsec
