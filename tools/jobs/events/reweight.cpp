#include "tools/jobs/events/reweight.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "beamgrid/sampling.hpp"
#include "formats/card/isr_parameters.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {
namespace {

// The grid's luminosity as a density in the fractions `x`, where the grid's own fractions are
// `ratio` times `x`.
double luminosity_in(const Grid& grid, PerBeam<double> ratio, PerBeam<int> partons,
                     PerBeam<Fraction> x, Scale scale) {
  for (const Beam beam : both_beams) {
    if (ratio[beam] == 1) continue;
    const double omx = x[beam].omx() + x[beam].x() * (1 - ratio[beam]);
    if (omx <= 0) return 0;
    x[beam] = Fraction::from_both(x[beam].x() * ratio[beam], omx);
  }
  return ratio.plus * ratio.minus *
         grid.luminosity(partons.plus, partons.minus, x.plus, x.minus, scale);
}

void refuse_deltas(const Metadata& grid) {
  const auto sharp = [](const Component& component) {
    return component.delta.plus || component.delta.minus;
  };
  if (grid.has_isr || std::ranges::none_of(grid.components, sharp)) return;
  throw ArgumentError(about(grid) +
                      "with neither ISR nor a folded spread, its luminosity has a delta function, "
                      "and gives no weight");
}

}  // namespace

Scale EventCollision::scale_in(const Metadata& grid, double mu_factor) const {
  // The rare masses below the grid's range take its lowest scale.
  if (scale_is_mass(grid)) return Scale::from_mu2(std::max(mass * mass, grid.mu2_min));
  return grid.has_isr ? Scale::from_mu(mu_factor * mu) : Scale::from_mu2(grid.mu2_min);
}

Reweighting::Reweighting(const Grid& made_with, const GeneratorRun& run, Variation other,
                         bool any_energy)
    : own_(made_with), other_(std::move(other)) {
  const Metadata& from = own_.metadata();
  const Metadata& to = other_.grid.metadata();
  refuse_deltas(from);
  refuse_deltas(to);
  if (from.lepton != to.lepton)
    throw ArgumentError(about(to) + "its beams are of another lepton than the events'");
  match_energies(run, any_energy);
  match_polarisation(run);
  if (has_spread(to) && !has_spread(from)) warn_of_weight("its grid's energy spread is left out");
}

// A weight compares the two luminosities at the same energies in GeV. A folded spread has a smooth
// peak, which weights can shift a little. The peak at x = 1 of any other grid is singular, and no
// weight can move it.
void Reweighting::match_energies(const GeneratorRun& run, bool any_energy) {
  const Metadata& from = own_.metadata();
  const Metadata& to = other_.grid.metadata();
  PerBeam<double> energy = run.beams().energy;
  for (const Beam beam : both_beams) {
    ratio_[beam] = raised_by_folding(from, beam) / raised_by_folding(to, beam);
    // The grid has more digits of the energy than <init>.
    if (std::abs(from.energy[beam] / energy[beam] - 1) <= energy_slack)
      energy[beam] = from.energy[beam];
  }
  if (any_energy || !needs_its_energy(to)) return;
  for (const Beam beam : both_beams) {
    const double shift = std::abs(energy[beam] / to.energy[beam] / ratio_[beam] - 1);
    // Beyond half of the spread, the weights scatter widely and the tails are not covered.
    const double spread = (raised_by_folding(from, beam) - 1) / gaussian_reach;
    if (from.folded && to.folded && shift <= spread / 2) {
      ratio_[beam] = energy[beam] / to.energy[beam];
    } else if (shift > energy_slack) {
      const auto head_on = [](const Metadata& grid, PerBeam<double> raised) {
        return fmt::format("{:.7g} and {:.7g} GeV",
                           raised.plus / raised_by_folding(grid, Beam::plus),
                           raised.minus / raised_by_folding(grid, Beam::minus));
      };
      throw ArgumentError(fmt::format(
          "{}its beams collide with {}, and the events' with {}. No weight changes the energy. To "
          "take the grid's spectrum at the events' energy, pass {}",
          about(to), head_on(to, to.energy), head_on(from, energy), spell::setting("any_energy")));
    }
  }
}

// The generator may have been given another polarisation than the grid's. A grid that has the
// polarisation of the events' grid asks for no change of it.
void Reweighting::match_polarisation(const GeneratorRun& run) {
  const Metadata& from = own_.metadata();
  const Metadata& to = other_.grid.metadata();
  const auto same = [](PerBeam<double> a, PerBeam<double> b) {
    return std::abs(a.plus - b.plus) + std::abs(a.minus - b.minus) < 1e-9;
  };
  polarisation_ = made_polarisation_ = run.polarisation();
  if (same(from.polarisation, to.polarisation)) {
    if (same(polarisation_, to.polarisation)) return;
    return warn(fmt::format(
        "the events were made with P- = {:g} and P+ = {:g}, which is not their grid's "
        "polarisation. The weights for grids with that grid's polarisation keep the events'",
        polarisation_.minus, polarisation_.plus));
  }
  if (has_states(from) || has_states(to)) {
    throw ArgumentError(about(to) +
                        "its polarisation is not the events', and the densities of model = \"sm\" "
                        "depend on it. Make the events with this grid");
  }
  polarisation_ = to.polarisation;
  for (const Beam beam : both_beams) {
    if (std::abs(made_polarisation_[beam]) < 1 || polarisation_[beam] == made_polarisation_[beam])
      continue;
    throw ArgumentError(fmt::format(
        "{}it has both helicities in beam {}, or the other one, and the events have only one. "
        "Make them with a polarisation below 1",
        about(to), beam_sign(beam)));
  }
}

// A lepton keeps its helicity h, so a beam of polarisation P holds the share (1 + hP)/2 of it.
double Reweighting::helicity_factor(const Incoming& incoming) const {
  double factor = 1;
  for (const Beam beam : both_beams) {
    if (std::abs(polarisation_[beam] - made_polarisation_[beam]) < 1e-9) continue;
    // A photon is taken to be unpolarised, as in the export that made the events.
    if (incoming.partons[beam] != beam_lepton(beam, own_.metadata().lepton)) continue;
    const double h = incoming.helicity[beam];
    if (std::abs(h) != 1) {
      throw FileError(fmt::format(
          "the weight {} changes the polarisation, which needs the helicity of the incoming "
          "lepton. The event gives {:g} for beam {}, and not 1 or -1",
          other_.name, h, beam_sign(beam)));
    }
    factor *= (1 + h * polarisation_[beam]) / (1 + h * made_polarisation_[beam]);
  }
  return factor;
}

void Reweighting::warn_of_weight(const std::string& text) const {
  warn(fmt::format("weight {}: {}", other_.name, text));
}

double Reweighting::factor(const EventCollision& collision,
                           const std::vector<HiddenPoint>& points) const {
  const PerBeam<int> partons = collision.incoming.partons;
  const Scale own_scale = collision.scale_in(own_.metadata());
  const Scale other_scale = collision.scale_in(other_.grid.metadata(), other_.mu_factor);
  double own = 0;
  double other = 0;
  for (const auto& [x, weight] : points) {
    own += weight * luminosity_in(own_, {1, 1}, partons, x, own_scale);
    other += weight * luminosity_in(other_.grid, ratio_, partons, x, other_scale);
  }
  if (!std::isfinite(other / own))
    throw RangeError("the grid gives no luminosity at the event's energies, and so no weight");
  return other / own * helicity_factor(collision.incoming);
}

void Reweighting::count(const EventCollision& collision, double weight, bool continues_group) {
  if (!continues_group) squares_ += std::pow(std::exchange(group_, 0), 2);
  group_ += weight;
  sum_ += weight;
  if (collision.mass < lightest_.mass) lightest_ = collision;
}

double Reweighting::effective_events() const {
  const double squares = squares_ + group_ * group_;
  return squares > 0 ? sum_ * sum_ / squares : 0;
}

void Reweighting::check_coverage() const {
  const Metadata& from = own_.metadata();
  const Metadata& to = other_.grid.metadata();
  for (const Beam beam : both_beams) {
    if (polarisation_[beam] != made_polarisation_[beam] &&
        lightest_.incoming.partons[beam] != beam_lepton(beam, from.lepton)) {
      warn_of_weight(fmt::format("the parton {} of beam {} is taken to be unpolarised",
                                 lightest_.incoming.partons[beam], beam_sign(beam)));
    }
  }
  const double tau0 = std::max(lightest_.incoming.tau() * ratio_.plus * ratio_.minus,
                               2 * std::max(from.x_min, to.x_min));
  if (!to.has_isr || tau0 >= 1) return;
  const PerBeam<int> partons = lightest_.incoming.partons;
  const Scale own_scale = lightest_.scale_in(from);
  const Scale other_scale = lightest_.scale_in(to, other_.mu_factor);

  // Where the weight would exceed this factor, the sample has practically no events.
  constexpr double largest_factor = 100;
  constexpr int draws = 4000;
  const Mapping mapping(other_.grid, other_scale, partons);
  Uniform uniform(1);
  double all = 0;
  double missed = 0;
  for (int k = 0; k < draws; ++k) {
    const MappedPoint point = mapping.adapted(uniform.take<3>(), tau0);
    if (point.weight == 0) continue;
    PerBeam<Fraction> x = point.x;
    for (const Beam beam : both_beams) {
      if (x[beam].omx() < 1e-30) x[beam] = Fraction::from_omx(1e-30);
    }
    const double wanted = luminosity_in(other_.grid, {1, 1}, partons, x, other_scale);
    const double made =
        luminosity_in(own_, {1 / ratio_.plus, 1 / ratio_.minus}, partons, x, own_scale);
    all += std::abs(point.weight);
    if (std::abs(wanted) > largest_factor * std::abs(made)) missed += std::abs(point.weight);
  }
  if (missed > 1e-3 * all) {
    warn_of_weight(fmt::format(
        "the sample does not cover {:.3g}% of its grid's luminosity, where few or no events were "
        "made. Results with it come out too low: make the events with the wider spectrum",
        100 * missed / all));
  }
}

}  // namespace beamgrid
