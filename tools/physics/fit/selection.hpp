// The choice of the default model. It starts from the paper's four components, with splines for
// profiles, and grows for as long as held-out events gain by it. Each model is fitted to the
// training events.
#pragma once

#include <optional>

#include "formats/beams/event_table.hpp"
#include "tools/physics/fit/marginal.hpp"
#include "tools/physics/fit/model.hpp"

namespace beamgrid::fit {

/// One channel's events, ready to be fitted.
struct ChannelData {
  /// A photon channel takes the smeared peaks of `leptons`, the ee channel, which shows them best.
  ChannelData(Channel of, Sample binned, const ChannelData* leptons);

  /// The paper's four components, or those of them that the channel can have, with rough weights.
  /// Each beam's one profile is flat in t.
  Model first_guess(const PerBeam<Shape>& shape, const PerBeam<SpreadModel>& spread) const;

  /// For events drawn from a CIRCE2 histogram, whose bin edges are `table`. The density is flat
  /// inside each bin, which no smooth model follows, so the cells of χ² are made of whole bins.
  void align_cells(Beam beam, const std::vector<double>& table);

  Channel channel;
  /// Whether this is a main channel: ee, or any channel of a photon collider.
  bool leading;
  /// The events in fine bins. `coarse` has them in the bins of the likelihood.
  Sample fine;
  PerBeam<Marginal> marginal;
  Sample coarse;
  /// The edges of the cells of χ².
  PerBeam<std::vector<double>> cells;
};

/// The same model, in which the component where both beams radiate has profiles of its own.
Model unshared(Model model);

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
