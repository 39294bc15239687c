// The integrals of a cross section, done once for the masses at which a fit knows it. Link
// beamgrid::response, of the same installation as the reader.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "beamgrid/grid.hpp"
#include "beamgrid/sampling.hpp"

namespace beamgrid {

// The struct has grown. The namespace gives it a new name to the linker, so that a program which
// was compiled with the shorter struct still calls the function that takes that one.
inline namespace options_2 {

/// An option that is not given keeps the grid's value.
struct ResponseOptions {
  PerBeam<int> partons{own_lepton, own_lepton};
  /// The scale of the ISR in GeV. It is √s by default, and √ŝ with `mu_is_mass`.
  std::optional<double> mu{};
  bool mu_is_mass = false;
  /// σ is 0 below this mass in GeV.
  std::optional<double> min_mass{};
  /// The relative width of a Gaussian energy spread in each beam, and their correlation.
  std::optional<PerBeam<double>> spread{};
  std::optional<double> spread_correlation{};
  /// The degree of the polynomial that stands for σ between the nodes, from 1 to 7.
  int degree = 3;
  int threads = 1;

  /// The beams' polarisations, from -1 (left-handed) to 1.
  std::optional<double> pol_minus{};
  std::optional<double> pol_plus{};
  /// Leaves ISR out.
  bool no_isr = false;
  /// In place of `min_mass` and `spread`: the cut, and the rms of √s in GeV, at each energy.
  std::vector<double> min_masses{};
  std::vector<double> spreads{};
  /// The nodes at which σ has a step or a kink. Such a node takes σ's value from above.
  std::vector<double> breaks{};
  /// Further pairs of partons with the same σ. The weights are summed over all pairs.
  std::vector<PerBeam<int>> more_partons{};
  /// A model of ISR, such as "radiator", in place of the card's, and then changes to the card's
  /// keys, each as "beams.loss_scale=1.1". The changed grid is built in memory for this call.
  std::string isr{};
  std::vector<std::string> set{};
};

}  // namespace options_2

struct Response {
  /// weights[i * nodes.size() + j] multiplies σ(nodes[j]) in the cross section at sqrt_s[i].
  std::vector<double> weights;
  /// For example, that a part of the luminosity lies above the last node.
  std::vector<std::string> warnings;
};

/// `nodes` are rising values of √ŝ in GeV, and σ is 0 below the first. For polarised beams, σ must
/// hold their polarisation. Throws ArgumentError or RangeError.
BEAMGRID_API Response response(const Grid& grid, const std::vector<double>& sqrt_s,
                               const std::vector<double>& nodes,
                               const ResponseOptions& options = {});

}  // namespace beamgrid
