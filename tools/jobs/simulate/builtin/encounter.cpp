#include "tools/jobs/simulate/builtin/encounter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tools/jobs/simulate/builtin/radiation.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid::simulate::builtin {
namespace {

/// Slices whose axes pass at more than this many σx don't collide, and see each other as lines.
constexpr double far_apart = 8;
/// Half of the rows lie within about this many σy of the axis.
constexpr double core_in_sigmas = 3;
/// The events for each macro-particle, at the luminosity of rigid bunches. More would only repeat
/// the macro-particles' energies. The photon channels need less precision than e+e-.
constexpr double events_a_lepton = 2;
constexpr double photon_channel_share = 0.5;
/// More events than this, over all runs, would not change the fit.
constexpr double most_lepton_events = 1e6;

/// Calls visit(i) for i below `size`, each with the probability `share`, at even strides and from
/// the last one down.
template <class Visit>
void for_a_share(std::size_t size, double share, Uniform& random, const Visit& visit) {
  const double stride = 1 / share;
  const double start = static_cast<double>(size) - stride * random();
  for (int k = 0; start - k * stride >= 0; ++k) {
    visit(std::min(static_cast<std::size_t>(start - k * stride), size - 1));
  }
}

/// Lets a slice's photons convert into coherent pairs, whose leptons join the slice.
void convert_photons(Slice& slice, const SliceField& field, const Mesh& mesh, const Step& step,
                     float shift) {
  const double share = std::min(1.0, conversion_trials_a_kick * field.largest_kick());
  if (share == 0) return;
  for_a_share(slice.photons.size(), share, slice.random, [&](std::size_t i) {
    const auto [ray, fraction] = slice.photons[i];
    const double kick = field.kick_near(mesh.column_at(ray.x + step.s * ray.slope_x + shift),
                                        mesh.row_at(ray.y + step.s * ray.slope_y));
    if (slice.random() * share >= conversion_trials_a_kick * kick) return;
    const double v = try_conversion(step.upsilon(fraction, kick), slice.random);
    if (v == 0) return;
    slice.add_lepton(ray, v * fraction, +1);
    slice.add_lepton(ray, (1 - v) * fraction, -1);
    slice.photons[i] = slice.photons.back();
    slice.photons.pop_back();
    ++slice.pairs;
  });
}

/// The vertical size that a bunch would have at `s` without the other.
double free_height(const Bunch& bunch, double s) {
  return bunch.sigma_y * quadrature_sum(1, (s + bunch.waist_shift) / bunch.beta_y);
}

}  // namespace

void Tally::add(Tally&& other) {
  for (const Channel channel : all_channels) {
    luminosity[channel] += other.luminosity[channel];
    for (const Beam beam : both_beams) {
      const std::vector<double> taken = std::move(other.events[channel][beam]);
      events[channel][beam].insert(events[channel][beam].end(), taken.begin(), taken.end());
    }
  }
  outside += other.outside;
  leptons += other.leptons;
}

Encounter::Encounter(const Machine& machine, const BeamBeam& beams, const Resolution& resolution)
    : machine_(machine),
      beams_(beams),
      resolution_(resolution),
      weight_{machine.bunch.plus.particles / resolution.macroparticles,
              machine.bunch.minus.particles / resolution.macroparticles} {}

// The beams close in at twice the speed of light, so a lepton moves half of a slice's thickness
// while it crosses that slice.
Step Encounter::step_of(Beam beam, double s, int steps) const {
  return {.s = static_cast<float>(s),
          .length = thickness(machine_.bunch[other(beam)], resolution_.slices) / 2 / steps,
          .gamma = machine_.bunch[beam].energy / electron_mass,
          .keeps_photons = beams_.has_photons()};
}

void Encounter::pass_at_a_distance(Beam beam, Slice& slice, const Slice& source,
                                   double separation) {
  const double particles = weight_[other(beam)] * source.net_charge();
  kick_x_.assign(slice.size(), static_cast<float>(2 * electron_radius * particles / separation));
  kick_y_.assign(slice.size(), 0);
  slice.push(step_of(beam, (slice.z - source.z) / 2, 1), kick_x_, kick_y_);
}

void Encounter::run(PerBeam<Slice*> slices, int parity, Tally& tally) {
  const auto& [plus, minus] = machine_.bunch;
  const double sigma_x = std::max(plus.sigma_x, minus.sigma_x);
  // The slices meet at s along beam plus, which is -s along beam minus. Without crab crossing each
  // bunch is tilted, so that a slice's axis lies at x = θz.
  const double s = (slices.plus->z - slices.minus->z) / 2;
  const double separation = 2 * beams_.theta * s;
  if (std::abs(separation) > far_apart * sigma_x) {
    // One of the two has left the luminous region, and its radiation no longer matters.
    const Beam early = s < 0 ? Beam::plus : Beam::minus;
    return pass_at_a_distance(early, *slices[early], *slices[other(early)], -std::abs(separation));
  }
  const PerBeam<float> shift{static_cast<float>(separation / 2),
                             static_cast<float>(-separation / 2)};
  const double width = 2 * resolution_.half_width_x * sigma_x / resolution_.cells_x;
  const Mesh mesh(resolution_.cells_x + static_cast<int>(std::ceil(std::abs(separation) / width)),
                  width, resolution_.cells_y,
                  core_in_sigmas * std::min(free_height(plus, s), free_height(minus, -s)),
                  resolution_.half_width_y * std::max(plus.sigma_y, minus.sigma_y));

  const int steps = resolution_.steps;
  for (int k = 0; k < steps; ++k) {
    PerBeam<Step> step;
    for (const Beam beam : both_beams) {
      step[beam] = step_of(beam, 0, steps);
      step[beam].s = static_cast<float>((beam == Beam::plus ? s : -s) +
                                        (k + 0.5 - steps / 2.0) * step[beam].length);
      places_[beam].find(*slices[beam], mesh, step[beam].s, shift[beam]);
      field_[beam].solve(*slices[beam], places_[beam], mesh,
                         2 * electron_radius * weight_[beam] / steps, machine_.bunch[beam].sigma_x);
      const auto met = static_cast<double>(slices[other(beam)]->size());
      tally.outside += met * static_cast<double>(places_[beam].outside);
      tally.leptons += met * static_cast<double>(slices[beam]->size());
    }
    // On average a collision comes after half of the step's radiation. So the steps take their
    // events before it and after it in turn.
    const bool events_first = (parity * steps + k) % 2 == 0;
    if (events_first) collide(slices, mesh, step, shift, tally);
    for (const Beam beam : both_beams) {
      const SliceField& field = field_[other(beam)];
      field.kicks(places_[beam], kick_x_, kick_y_);
      slices[beam]->push(step[beam], kick_x_, kick_y_);
      if (beams_.has_pairs()) convert_photons(*slices[beam], field, mesh, step[beam], shift[beam]);
    }
    if (!events_first) collide(slices, mesh, step, shift, tally);
  }
}

void Encounter::pick(Slice& slice, const Mesh& mesh, float s, float shift, double share,
                     std::vector<Candidate>& picked) {
  picked.clear();
  const auto add = [&](const Ray& ray, double fraction, bool photon) {
    const float column = mesh.column_at(ray.x + s * ray.slope_x + shift);
    const float row = mesh.row_at(ray.y + s * ray.slope_y);
    if (!(column >= 0 && column < static_cast<float>(mesh.columns()) && row >= 0 &&
          row < static_cast<float>(mesh.rows())))
      return;
    const int whole_row = static_cast<int>(row);
    picked.push_back(
        {fraction, whole_row * mesh.columns() + static_cast<int>(column), whole_row, photon, -1});
  };
  for_a_share(slice.size(), share, slice.random, [&](std::size_t i) {
    // A card has no place for a pair's lepton of the other charge.
    if (slice.bend[i] > 0) add(slice.ray(i), slice.fraction[i], false);
  });
  for_a_share(slice.photons.size(), share, slice.random,
              [&](std::size_t i) { add(slice.photons[i].ray, slice.photons[i].fraction, true); });
}

// Two macro-particles in one cell stand for the luminosity w+ w-/(the cell's area), shared among
// the steps. There are far more such pairs than events are wanted, so only a share of each slice is
// looked at: just enough that a pair in the smallest cell gives one event.
void Encounter::collide(PerBeam<Slice*> slices, const Mesh& mesh, PerBeam<Step> step,
                        PerBeam<float> shift, Tally& tally) {
  const double events =
      std::min(events_a_lepton * resolution_.macroparticles, most_lepton_events / resolution_.runs);
  const double events_a_luminosity = events / beams_.luminosity;
  of_a_pair_.resize(mesh.rows());
  for (int row = 0; row < mesh.rows(); ++row) {
    const double area = double{mesh.column_width()} * (mesh.y_of(row + 1) - mesh.y_of(row));
    of_a_pair_[row] = weight_.plus * weight_.minus / (area * resolution_.steps);
  }
  const double share = std::min(1.0, std::sqrt(events_a_luminosity * of_a_pair_[mesh.rows() / 2]));
  for (double& luminosity : of_a_pair_) luminosity /= share * share;
  for (const Beam beam : both_beams) {
    pick(*slices[beam], mesh, step[beam].s, shift[beam], share, candidates_[beam]);
  }

  last_in_cell_.resize(static_cast<std::size_t>(mesh.rows()) * mesh.columns(), -1);
  for (std::size_t k = 0; k < candidates_.plus.size(); ++k) {
    Candidate& plus = candidates_.plus[k];
    plus.previous = std::exchange(last_in_cell_[plus.cell], static_cast<int>(k));
  }
  // Systematic sampling: a channel takes an event each time its sum passes a whole number.
  PerChannel<double> due{slices.plus->random.take<all_channels.size()>()};
  for (const Candidate& minus : candidates_.minus) {
    const double luminosity = of_a_pair_[minus.row];
    for (int k = last_in_cell_[minus.cell]; k >= 0; k = candidates_.plus[k].previous) {
      const Candidate& plus = candidates_.plus[k];
      const Channel channel =
          all_channels[2 * std::size_t{minus.photon} + std::size_t{plus.photon}];
      tally.luminosity[channel] += luminosity;
      due[channel] +=
          luminosity * events_a_luminosity * (channel == Channel::ee ? 1 : photon_channel_share);
      for (; due[channel] >= 1; due[channel] -= 1) {
        tally.events[channel].plus.push_back(plus.fraction * machine_.bunch.plus.energy);
        tally.events[channel].minus.push_back(minus.fraction * machine_.bunch.minus.energy);
      }
    }
  }
  for (const Candidate& plus : candidates_.plus) last_in_cell_[plus.cell] = -1;
}

}  // namespace beamgrid::simulate::builtin
