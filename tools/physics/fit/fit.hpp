// From a beam simulation to the components of a card. docs/reference/fit-method.md has the method.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/beams/run.hpp"
#include "tools/physics/fit/goodness.hpp"
#include "tools/physics/fit/paper_fit.hpp"

namespace beamgrid::fit {

struct FitOptions {
  bool paper = false;
  /// For the paper's model. The best is taken where none is given.
  std::optional<PaperForm> form;
  /// A Gaussian's σ. It is part of the fit of a beam that shows a spread, and otherwise added.
  PerBeam<std::optional<double>> spread;
  /// The limit on the components of each channel, for the spline model.
  std::size_t most_components = 16;
  /// Whether the caller can draw the fit, so that a warning may advise it.
  bool can_plot = false;
  /// Takes the share of the work that is done.
  std::function<void(double)> progress = [](double) {};
};

struct ChannelFit {
  ChannelData data;
  EventCount count;
  /// Relative to ee.
  double luminosity = 1;
  /// The final model, fitted to all events.
  Model model{};
  /// The goodness of the training fit on the held-out events, and of `model` on all events.
  Goodness held_out{};
  Goodness all{};

  /// A model with as many parameters as χ² has cells can match any events, so nothing tests it.
  bool tested() const { return all.cells > static_cast<int>(model.parameters().size()); }
};

struct BeamFit {
  Spread spread;
  /// The standard deviation of the spread. Its error is 0 where the user gave it.
  Estimate rms;
  /// The mean of 1-y in the ee channel, before the spread.
  Estimate mean_loss;
  /// The origin of a spread that was not fitted, in words for the report.
  std::string spread_source{};

  void state_spread(const Spread& stated, const char* source) {
    *this = {stated, {beamgrid::rms(stated), 0}, mean_loss, source};
  }
};

struct Fit {
  PerBeam<double> energy;
  /// ee comes first, but a photon collider has none.
  std::vector<ChannelFit> channels;
  PerBeam<BeamFit> beam;
  std::optional<PaperTable> paper;

  bool has_leptons() const { return channels.front().data.channel == Channel::ee; }
  /// Why a figure that looks bad does not count against the fit.
  std::vector<std::string> remarks() const;
  /// What makes the fit poor, in words. Empty for any other.
  std::vector<std::string> faults() const;
  /// "good", "poor", or "untested" where the events are too few to tell.
  std::string_view verdict() const;
};

/// Reads the run's events, and fits them. Throws FileError or ArgumentError if they are too few, or
/// don't belong to the run's energy.
Fit fit_run(Run& run, const FitOptions& options);

}  // namespace beamgrid::fit
