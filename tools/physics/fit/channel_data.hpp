// One channel's events, ready to be fitted.
#pragma once

#include "formats/beams/event_table.hpp"
#include "tools/physics/fit/marginal.hpp"
#include "tools/physics/fit/model.hpp"

namespace beamgrid::fit {

struct ChannelData {
  /// A photon channel takes the smeared peaks of `leptons`, the ee channel, which shows them best.
  ChannelData(Channel of, Sample binned, const ChannelData* leptons);

  /// The paper's four components, or those of them that the channel can have, with rough weights.
  /// Each beam's one profile is flat in t.
  Model first_guess(const PerBeam<Shape>& shape, const PerBeam<SpreadModel>& spread) const;

  /// For events that were laid over a table. Its steps say nothing of the spectrum, so the cells of
  /// χ² are made of its whole bins, which start at `table`.
  void align_cells(Beam beam, const std::vector<double>& table);

  Channel channel;
  /// Whether it is ee, or one of a photon collider, and so is what users come for.
  bool leading;
  /// In fine bins, and in those of the fit.
  Sample fine;
  PerBeam<Marginal> marginal;
  Sample coarse;
  /// The edges of the cells of χ².
  PerBeam<std::vector<double>> cells;
};

/// The same model, but that the component with no delta shares no profile with another.
Model unshared(Model model);

}  // namespace beamgrid::fit
