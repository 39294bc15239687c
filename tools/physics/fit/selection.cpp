#include "tools/physics/fit/selection.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "tools/physics/fit/goodness.hpp"
#include "tools/physics/fit/likelihood.hpp"

namespace beamgrid::fit {
namespace {

/// With fewer events below its peak, a beam is a delta.
constexpr double fewest_radiated = 10;
/// Limits on the starting value of the share of a beam that has radiated. The fit varies the
/// logarithm of a weight, so no weight may start at 0. Under a spread the visible losses understate
/// the share, since the small ones stay inside the peak.
constexpr double most_radiating = 0.99;
constexpr double least_under_spread = 0.15;

/// The degree of the splines. A lower one is less smooth at the knots, where a grid then needs more
/// cells.
constexpr int degree = 5;
/// A gain in ln L that chance seldom gives: about three standard deviations.
constexpr double significant_gain = 5;
/// A larger model is kept if ln L of the n held-out events rises by significant_gain + price × n.
/// The second term is needed because a simulation's held-out events share noise with the others. It
/// also weighs what each addition costs in the size and speed of the grid. Photon channels matter
/// less to most users, so their components have the highest price.
constexpr double price_of_knots = 2e-4;
constexpr double price_of_lepton_component = 5e-5;
constexpr double price_of_photon_component = 3e-3;
/// A simulation reuses its macro-particles, so even the true model has a χ² of this much a bin.
constexpr double simulation_dispersion = 2.5;

Histogram expected(const Model& model, const Histogram& events) {
  return predict(model, events.edges, events.total(), sub_bins);
}

/// How much higher ln L is for model `a` than for `b`.
double gain(const Model& a, const Model& b, const Histogram& events) {
  const auto cost = [&](const Model& model) {
    return std::inner_product(events.counts.begin(), events.counts.end(),
                              expected(model, events).counts.begin(), 0.0, std::plus(),
                              half_deviance);
  };
  return cost(b) - cost(a);
}

bool is_worth(const ChannelData& data, const Model& larger, const Model& smaller, double price) {
  const Histogram& held_out = data.coarse.held_out;
  const double gained = gain(larger, smaller, held_out);
  if (gained > significant_gain + price * held_out.total()) return true;
  if (!(gained > 0)) return false;
  // A tail holds too few events to pay that price. So where the error of a tail's share is near its
  // tolerance or past it, any gain in ln L is enough if that error clearly falls.
  constexpr double near = 0.7 * share_tolerance;
  constexpr double closer = 0.1 * share_tolerance;
  const auto miss = [&](const Model& model) {
    return goodness_of_fit(model, data.fine.all, data.cells).share_error;
  };
  const double before = miss(smaller);
  return before > near && miss(larger) < before - closer;
}

/// Each bin's share of χ², in Freeman and Tukey's form, which holds for few events too.
double chi2_of_bin(const Projection& along, std::size_t i) {
  return 4 * std::pow(std::sqrt(along.observed[i] + 1) - std::sqrt(along.expected[i] + 1), 2);
}

bool misses_peak(const Model& model, const ChannelData& data, Beam side) {
  // A density that is off by 5% in the mean square: a tabulated shape can mimic small losses, so
  // it is kept for clear cases.
  constexpr double tolerated = 0.003;
  const Histogram& events = data.coarse.all;
  const Projection along = beam_projection(events, expected(model, events), side);
  double excess = 0;
  for (auto i = bin_of(along.edges, data.marginal[side].visible()); i < events.bins(side); ++i) {
    excess += chi2_of_bin(along, i) - simulation_dispersion;
  }
  return !(excess <= tolerated * events.total());
}

/// The starting values of a tabulated spread: the Gaussian of the peak's outline, but nowhere below
/// e⁻⁶ of its height, so that the fit can still raise a flank.
SpreadModel tabulated(const Marginal& marginal, const SmearedPeak& peak) {
  // About a third of the fit's bins an axis, and fewer than those across the peak.
  const int steps = std::clamp(static_cast<int>(1.1 * std::pow(marginal.events(), 0.25)), 8, 26);
  SpreadModel model{marginal.across(peak, steps), {}, true};
  for (int i = 1; i < steps; ++i) {
    const double z = (model.factor[i] - peak.centre) / peak.sigma;
    model.theta.push_back(1 - std::min(z * z / 2, 6.0));
  }
  return model;
}

/// Adds a knot to `shape` where the beam's own spectrum is missed most. False if the misfit is
/// little more than noise.
bool add_knot(const ChannelData& data, const Model& model, Beam side, Shape& shape) {
  // A density that is off by 3% in the mean square.
  constexpr double tolerated = 1e-3;
  // How far in t a new knot stays from its neighbours, where they leave the room.
  constexpr double clearance = 0.01;
  if (!shape.spline || model.beam[side].profiles.empty()) return false;
  const Histogram& events = data.coarse.training;
  const Projection along = beam_projection(events, expected(model, events), side);
  std::vector<double> knots = shape.spline->knots();
  const auto t_at = [&](std::size_t edge) {
    return to_variable(shape.variable, Fraction::from_x(std::min(along.edges[edge], 1.0)));
  };
  double excess = 0;
  double worst = 0;
  double knot = 0;
  for (std::size_t i = 0; i < events.bins(side); ++i) {
    if (along.edges[i + 1] > data.marginal[side].visible()) break;
    const double chi2 = chi2_of_bin(along, i);
    excess += chi2 - simulation_dispersion;
    // A knot goes in the middle of the worst bin. If that bin is empty, the model overshoots the
    // end of the spectrum, and the knot goes just past that end.
    const double t = along.observed[i] == 0 ? std::min(t_at(i), t_at(i + 1)) + clearance
                                            : (t_at(i) + t_at(i + 1)) / 2;
    const std::size_t k = bin_of(knots, t);
    const double room = std::min((knots[k + 1] - knots[k]) / 2, clearance);
    if (chi2 <= worst || room < least_knot_gap / 2) continue;
    worst = chi2;
    knot = rounded_knot(std::min(std::max(t, knots[k] + room), knots[k + 1] - room));
  }
  if (worst == 0 || excess < tolerated * events.total()) return false;
  knots.insert(std::upper_bound(knots.begin(), knots.end(), knot), knot);
  shape.spline = SplineBasis(knots, degree);
  return true;
}

Model add_knots(const ChannelData& data, Model model) {
  constexpr int most_added = 8;
  // One knot may do little where two or three do much, as at an edge.
  constexpr int patience = 3;
  Model best = model;
  for (int round = 0, idle = 0; round < most_added && idle < patience; ++round) {
    PerBeam<Shape> shape{model.beam.plus.shape, model.beam.minus.shape};
    const bool added = add_knot(data, model, Beam::plus, shape.plus);
    if (!add_knot(data, model, Beam::minus, shape.minus) && !added) break;
    model = fit_simplest(data, shape, {model.beam.plus.spread, model.beam.minus.spread});
    idle = is_worth(data, model, best, price_of_knots) ? 0 : idle + 1;
    if (idle == 0) best = model;
  }
  return best;
}

/// Replaces the heaviest component in which both beams radiate by a harder half and a softer one.
/// Nothing if there is no such component.
std::optional<Model> split(Model model) {
  // Added to ln f over the range of the knots: enough to break the symmetry of the halves.
  constexpr double tilt = 1.5;
  const auto weight = [](const ModelComponent& c) {
    return c.both_radiate() ? c.log_weight : -HUGE_VAL;
  };
  ModelComponent& heaviest = *std::ranges::max_element(model.components, {}, weight);
  if (!heaviest.both_radiate()) return std::nullopt;
  heaviest.log_weight -= std::log(2.0);
  ModelComponent half = heaviest;
  for (const Beam side : both_beams) {
    std::vector<std::vector<double>>& profiles = model.beam[side].profiles;
    half.profile[side] = static_cast<int>(profiles.size());
    profiles.push_back(std::vector<double>(profiles[heaviest.profile[side]]));
    const std::size_t size = profiles.back().size();
    for (std::size_t j = 0; j < size; ++j) {
      const double shift = tilt * static_cast<double>(j) / static_cast<double>(size);
      profiles[heaviest.profile[side]][j] += shift;
      profiles.back()[j] -= shift;
    }
  }
  model.components.push_back(half);
  return model;
}

}  // namespace

Shape spline_shape(const ChannelData& data, Beam side) {
  return {is_photon(data.channel, side) ? SplineVariable::cbrt_y : SplineVariable::cbrt_omy,
          SplineBasis(data.marginal[side].knots(), degree)};
}

Model fit_simplest(const ChannelData& data, const PerBeam<Shape>& shape,
                   const PerBeam<SpreadModel>& spread) {
  const Histogram& events = data.coarse.training;
  Model start = data.first_guess(shape, spread);
  Model best = Likelihood(start, events).maximum();
  if (data.channel != Channel::ee || !start.has_spread()) return best;
  // A spread may be all that there is, as at a muon collider.
  start.components = {ModelComponent()};
  start.prune(0);
  start = Likelihood(start, events).maximum();
  return gain(best, start, events) < significant_gain ? start : best;
}

Model fit_spreads(const ChannelData& data, const PerBeam<std::optional<double>>& given) {
  const PerBeam<Shape> shape{spline_shape(data, Beam::plus), spline_shape(data, Beam::minus)};
  PerBeam<SpreadModel> spread;
  for (const Beam side : both_beams) {
    const std::optional<SmearedPeak>& peak = data.marginal[side].smeared_peak();
    if (peak) spread[side] = {{}, {std::log(given[side].value_or(peak->sigma))}, !given[side]};
  }
  Model gaussian = fit_simplest(data, shape, spread);
  std::size_t added = 0;
  for (const Beam side : both_beams) {
    const std::optional<SmearedPeak>& peak = data.marginal[side].smeared_peak();
    if (!peak || given[side] || !misses_peak(gaussian, data, side)) continue;
    spread[side] = tabulated(data.marginal[side], *peak);
    added += spread[side].theta.size();
  }
  if (added == 0) return gaussian;
  Model shaped = fit_simplest(data, shape, spread);
  // Akaike's criterion.
  return gain(shaped, gaussian, data.coarse.training) > static_cast<double>(added) ? shaped
                                                                                   : gaussian;
}

Model enlarge(const ChannelData& data, Model model, std::size_t most_components) {
  const auto take = [&](const Model& start) {
    Model larger = Likelihood(start, data.coarse.training).maximum();
    const bool worth = is_worth(
        data, larger, model, data.leading ? price_of_lepton_component : price_of_photon_component);
    if (worth) model = std::move(larger);
    return worth;
  };
  model = add_knots(data, model);
  take(unshared(model));
  while (model.components.size() < most_components) {
    const std::optional<Model> start = split(unshared(model));
    if (!start || !take(*start)) break;
  }
  return model;
}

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
