// The default model: spline profiles, and as many components as held-out events justify.
#pragma once

#include <optional>

#include "tools/fit/channel_data.hpp"

namespace beamgrid::fit {

/// The splines for a beam's profiles.
Shape spline_shape(const ChannelData& data, Beam side);

/// The paper's components, fitted to the training events. They share their profiles, unless
/// held-out events prefer otherwise.
Model fit_simplest(const ChannelData& data, const PerBeam<Shape>& shape,
                   const PerBeam<SpreadModel>& spread);

/// Adds knots where a beam's own spectrum is missed, while held-out events gain by it.
Model add_knots(const ChannelData& data, Model model);

/// Adds components in which both beams radiate, one at a time, while held-out events gain by it.
Model add_components(const ChannelData& data, Model model, std::size_t most);

/// The same components, fitted to all events.
Model refit_to_all(const ChannelData& data, const Model& model);

}  // namespace beamgrid::fit
