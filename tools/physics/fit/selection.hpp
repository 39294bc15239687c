// The choice of the default model. It starts from the paper's four components, with splines for
// profiles, and grows for as long as held-out events gain by it. Each model is fitted to the
// training events.
#pragma once

#include <optional>

#include "tools/physics/fit/channel_data.hpp"

namespace beamgrid::fit {

/// The splines for a beam's profiles.
Shape spline_shape(const ChannelData& data, Beam side);

/// The paper's components, with one profile for each beam.
Model fit_simplest(const ChannelData& data, const PerBeam<Shape>& shape,
                   const PerBeam<SpreadModel>& spread);

/// As fit_simplest, but a beam with a smeared peak gets a Gaussian spread, whose σ is `given` or
/// else fitted. Where a fitted Gaussian misses the events, it gets a tabulated shape.
Model fit_spreads(const ChannelData& data, const PerBeam<std::optional<double>>& given);

/// Adds knots, then profiles, and then components in which both beams radiate.
Model enlarge(const ChannelData& data, Model model, std::size_t most_components);

}  // namespace beamgrid::fit
