// The grid on which a job runs: the one that the user names, or a changed one, built in memory.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/jobs/build/builder.hpp"
#include "tools/jobs/xsec/request.hpp"

namespace beamgrid {

/// The options `isr` and `set`.
struct CardChanges {
  /// A model, whose defaults take the place of the card's [isr].
  std::string isr{};
  /// Each "KEY=VALUE". They are applied after `isr`.
  std::vector<std::string> set{};

  bool none() const { return isr.empty() && set.empty(); }
  /// Both, as with_settings() takes them. Throws ArgumentError for an unknown model.
  std::vector<std::string> settings() const;
};

/// What a job will ask of its grid.
struct GridNeeds {
  /// The values of √s in GeV. Empty for the card's own.
  std::vector<double> energies{};
  /// The scale in GeV, if it is neither √s nor √ŝ.
  std::optional<double> mu{};
  bool mu_is_mass = false;
  /// The lowest √ŝ that counts, or 0 if there is no cut.
  double lowest_mass = 0;
  /// The widest Gaussian spread that the job puts in place of the card's: a beam's relative width,
  /// or the rms of √s.
  double spread = 0;
  double spread_in_gev = 0;
  /// The factor by which the job varies μ, both ways.
  double scale_variation = 1;
  /// Whether the grid may drop the rest of its card's range of μ and x, which makes the build
  /// quicker.
  bool no_wider = false;
  PerBeam<std::optional<double>> polarisation{};
  int threads = 1;
  Progress progress{};
};

/// For a request that need not be completed yet, and a σ that is 0 below `lowest_mass`.
GridNeeds needs_of(const xsec::Request& request, double lowest_mass, double scale_variation = 1);

/// The grid itself if there are no changes. Otherwise its changed card is built, over a range of μ
/// and x that serves the job. A range that `set` gives is kept, and so are fixed nodes.
Grid changed_grid(const Grid& grid, const CardChanges& changes, const GridNeeds& needs);

/// The card with a range of μ and x that serves a job. Fixed nodes are kept.
Card covering(Card card, const GridNeeds& needs);

/// The PDG code of the negative beam's lepton in that grid.
int changed_lepton(const Grid& grid, const CardChanges& changes);

}  // namespace beamgrid
