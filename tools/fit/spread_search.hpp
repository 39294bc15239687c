// The choice between a Gaussian energy spread and a tabulated one.
#pragma once

#include <functional>
#include <optional>

#include "tools/fit/channel_data.hpp"

namespace beamgrid::fit {

/// Fits a model with these spreads, from scratch, to the training events.
using FitWithSpread = std::function<Model(const PerBeam<SpreadModel>&)>;

/// A beam with a hump gets a Gaussian, whose σ is `given` or else fitted. Where a fitted Gaussian
/// misses the events by more than their noise, it gets a tabulated shape.
Model fit_with_best_spread(const ChannelData& data, const PerBeam<std::optional<double>>& given,
                           const FitWithSpread& fit);

}  // namespace beamgrid::fit
