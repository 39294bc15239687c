// The figure of `beamgrid plot`: densities by component, and the luminosity in τ and in √s.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "beamgrid/grid.hpp"
#include "formats/svg/figure.hpp"

namespace beamgrid::plot {

/// The most grids that one panel overlays. More grids get a panel each, with the spectrum alone.
inline constexpr std::size_t most_overlaid = 12;
inline constexpr std::size_t most_grids = 48;

struct GridFigureOptions {
  /// "densities", "luminosity" (in τ), "both" of these, "spectrum" (in √s), or "all" that apply.
  std::string show = "all";
  std::string title;
  /// One for each grid, or none for their names.
  std::vector<std::string> labels;
  /// GeV. By default each grid is drawn at its own √s, and the radiator's luminosity at √ŝ.
  std::optional<double> mu;
  Beam beam = Beam::plus;
  /// "lepton", "antilepton" or "photon", for `beam`. The other beam gives its lepton.
  std::string parton = "lepton";
  /// Any PDG code or state, in place of `parton`.
  std::optional<int> code;
  /// If there are any, the figure is the spectrum of the sum over these pairs of partons.
  std::vector<PerBeam<int>> pairs;
  /// By default 1e-6 for the lepton, and 1e-3 for the partons that have no peak at x = 1.
  std::optional<double> omx_min;
  /// Whether the spectrum leaves out ISR, and where it starts, as a fraction of the nominal √s.
  bool no_isr = false;
  std::optional<double> z_min;
  int threads = 1;
};

/// A single grid's components are compared with their sum, and its luminosity with that of ISR
/// alone. Several grids are compared with the first.
/// Throws ArgumentError or RangeError if a grid lacks the parton or the scale.
Figure grid_figure(const std::vector<Grid>& grids, const GridFigureOptions& options);

}  // namespace beamgrid::plot
