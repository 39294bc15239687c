// The picture of a fit. The fit itself is in tools/physics/fit, since `simulate` runs it too.
#pragma once

#include "tools/physics/fit/fit.hpp"

namespace beamgrid::fit {

/// The events against the fit, with ratios and residuals, as SVG.
std::string fit_figure(const Fit& fit, const std::string& name);

}  // namespace beamgrid::fit
