// σ = Σ_n ∫dx+ dx- φ_n+ φ_n- σ(x+x-s), over √ŝ above a cut, with the energy spread.
#pragma once

#include <optional>
#include <vector>

#include "beamgrid/grid.hpp"
#include "tools/jobs/xsec/request.hpp"
#include "tools/physics/luminosity/luminosity.hpp"

namespace beamgrid::xsec {

using luminosity::goal;

/// Errors are those of the quadrature and of the grid's interpolation together.
struct Result {
  double sqrt_s = 0;
  double mu = 0;
  /// σ(s), or 0 below the cut.
  double born = 0;
  /// The cut on √ŝ, and the lowest √ŝ above it at which σ is not 0.
  double min_mass = 0;
  double lowest_mass = 0;
  /// The cross section with each effect alone. A folded grid can't tell its spread from its
  /// beamstrahlung.
  Estimate isr{};
  std::optional<Estimate> spread_only{};
  std::optional<Estimate> beamstrahlung_only{};
  Estimate full{};
  /// Each component's part of `full`.
  std::vector<Estimate> components{};

  /// These three are relative to the integral of |integrand|. They are the quadrature's error (of
  /// `isr` or `full`, whichever is larger), the part of it that the fit of σ causes, and the
  /// largest error that counts as converged on this grid.
  double quadrature_error = 0;
  double sigma_error = 0;
  double allowed_error = goal;
  /// The part of `full` that the spread takes from above the end of a table.
  double past_table = 0;

  bool converged() const { return sigma_error <= goal && quadrature_error <= allowed_error; }
};

/// One result for each energy. Throws ArgumentError or RangeError where the grid or the process
/// does not cover the integral, or does not know the helicities that polarised beams need.
std::vector<Result> cross_sections(const Grid& grid, const Process& process,
                                   const Request& request);

}  // namespace beamgrid::xsec
