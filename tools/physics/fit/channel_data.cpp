#include "tools/physics/fit/channel_data.hpp"

#include <algorithm>
#include <cmath>

namespace beamgrid::fit {
namespace {

/// With fewer events below its peak, a beam is a delta.
constexpr double fewest_radiated = 10;
/// Limits on the starting value of the share of a beam that has radiated. The fit varies the
/// logarithm of a weight, so no weight may start at 0. Under a spread the visible losses understate
/// the share, since the small ones stay inside the peak.
constexpr double most_radiating = 0.99;
constexpr double least_under_spread = 0.15;

}  // namespace

ChannelData::ChannelData(Channel of, Sample binned, const ChannelData* leptons)
    : channel(of),
      leading(leptons == nullptr),
      fine(std::move(binned)),
      marginal{Marginal(fine, Beam::plus, is_photon(of, Beam::plus)),
               Marginal(fine, Beam::minus, is_photon(of, Beam::minus))} {
  for (const Beam side : both_beams) {
    if (of != Channel::ee)
      marginal[side].set_smeared_peak(leptons ? leptons->marginal[side].smeared_peak()
                                              : std::nullopt);
  }
  cells = {marginal.plus.coarse_edges(), marginal.minus.coarse_edges()};
  coarse = {fine.all.merged(cells), fine.held_out.merged(cells), fine.training.merged(cells),
            fine.moments};
}

void ChannelData::align_cells(Beam beam, const std::vector<double>& table) {
  if (table.empty()) return;
  const auto nearest = [](const std::vector<double>& edges, double y) {
    return std::ranges::min(edges, {}, [y](double edge) { return std::abs(edge - y); });
  };
  std::vector<double>& own = cells[beam];
  for (std::size_t i = 1; i + 1 < own.size(); ++i) {
    own[i] = nearest(fine.all.edges[beam], nearest(table, own[i]));
  }
  own.erase(std::unique(own.begin(), own.end()), own.end());
}

Model ChannelData::first_guess(const PerBeam<Shape>& shape,
                               const PerBeam<SpreadModel>& spread) const {
  Model model;
  // The profiles of each beam, with their shares.
  PerBeam<std::vector<std::pair<int, double>>> parts;
  for (const Beam side : both_beams) {
    const Marginal& observed = marginal[side];
    BeamModel& beam = model.beam[side] = {shape[side], {}, spread[side]};
    const double least = observed.smeared_peak() ? least_under_spread : 0;
    const double share = std::clamp(observed.radiated() / observed.events(), least, most_radiating);
    if (!is_photon(channel, side)) parts[side].emplace_back(delta, 1 - share);
    if (!observed.smeared_peak() && observed.radiated() < fewest_radiated) continue;
    parts[side].emplace_back(0, is_photon(channel, side) ? 1 : share);
    beam.profiles.emplace_back(beam.shape.size());
  }
  for (const auto& [minus, minus_share] : parts.minus) {
    for (const auto& [plus, plus_share] : parts.plus) {
      model.components.push_back({std::log(minus_share * plus_share), {plus, minus}});
    }
  }
  return model;
}

Model unshared(Model model) {
  ModelComponent& both = model.components.back();
  if (!both.both_radiate()) return model;
  for (const Beam side : both_beams) {
    const auto users = std::count_if(
        model.components.begin(), model.components.end(),
        [&](const ModelComponent& other) { return other.profile[side] == both.profile[side]; });
    if (users == 1) continue;
    std::vector<std::vector<double>>& profiles = model.beam[side].profiles;
    profiles.push_back(std::vector<double>(profiles[both.profile[side]]));
    both.profile[side] = static_cast<int>(profiles.size()) - 1;
  }
  return model;
}

}  // namespace beamgrid::fit
