// A fit as a card, as text, as JSON and as a figure.
#pragma once

#include <string>

#include "formats/io/json.hpp"
#include "tools/fit/fit.hpp"

namespace beamgrid::fit {

struct CardLabels {
  std::string name;
  /// The PDG code of the lepton of beam `minus`.
  int lepton = pdg::electron;
};

std::string fitted_card(const Fit& fit, const Run& run, const CardLabels& labels);
std::string text_report(const Fit& fit);
Json json_report(const Fit& fit);
/// Events against the fit, as SVG.
std::string fit_figure(const Fit& fit, const std::string& name);

}  // namespace beamgrid::fit
