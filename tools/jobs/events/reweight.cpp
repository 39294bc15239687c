#include "tools/jobs/events/reweight.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/sampling.hpp"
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
                     PerBeam<Fraction> x, double mu) {
  for (const Beam beam : both_beams) {
    if (ratio[beam] == 1) continue;
    const double omx = x[beam].omx() + x[beam].x() * (1 - ratio[beam]);
    if (omx <= 0) return 0;
    x[beam] = Fraction::from_both(x[beam].x() * ratio[beam], omx);
  }
  const Metadata& metadata = grid.metadata();
  const Scale scale = metadata.has_isr ? Scale::from_mu(mu) : Scale::from_mu2(metadata.mu2_min);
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

Reweighting::Reweighting(const Grid& made_with, Variation other, bool any_energy)
    : own_(made_with), other_(std::move(other)) {
  const Metadata& from = own_.metadata();
  const Metadata& to = other_.grid.metadata();
  refuse_deltas(from);
  refuse_deltas(to);
  if (from.lepton != to.lepton)
    throw ArgumentError(about(to) + "its beams are of another lepton than the events'");
  for (const Beam beam : both_beams) {
    ratio_[beam] = raised_by_folding(from, beam) / raised_by_folding(to, beam);
    if (any_energy || !needs_its_energy(to) || from.energy[beam] == 0) continue;
    // Two designs for the same energy differ by up to this much, through their crossing angles.
    constexpr double same_energy = 1e-3;
    if (std::abs(from.energy[beam] / to.energy[beam] / ratio_[beam] - 1) <= same_energy) continue;
    throw ArgumentError(fmt::format(
        "{}its beams have {:g} and {:g} GeV, and the events' {:g} and {:g} GeV. To take its "
        "spectrum at their energy, pass {}",
        about(to), to.nominal_energy.plus, to.nominal_energy.minus, from.nominal_energy.plus,
        from.nominal_energy.minus, spell::setting("any_energy")));
  }
}

double Reweighting::factor(PerBeam<int> partons, const std::vector<HiddenPoint>& points,
                           double mu) const {
  double own = 0;
  double other = 0;
  for (const auto& [x, weight] : points) {
    own += weight * luminosity_in(own_, {1, 1}, partons, x, mu);
    other += weight * luminosity_in(other_.grid, ratio_, partons, x, other_.mu_factor * mu);
  }
  if (!std::isfinite(other / own))
    throw RangeError("the grid gives no luminosity at the event's energies, and so no weight");
  return other / own;
}

void Reweighting::check_coverage(PerBeam<int> partons, double lowest_tau, double mu) const {
  const Metadata& from = own_.metadata();
  const Metadata& to = other_.grid.metadata();
  const auto add = [&](const std::string& text) {
    warn(fmt::format("weight {}: {}", other_.name, text));
  };
  if (from.polarisation.plus != to.polarisation.plus ||
      from.polarisation.minus != to.polarisation.minus)
    add("its grid has another polarisation, which no weight of the luminosity gives");
  if (has_spread(to) && !has_spread(from)) add("its grid's energy spread is left out");
  const double tau0 =
      std::max(lowest_tau * ratio_.plus * ratio_.minus, 2 * std::max(from.x_min, to.x_min));
  if (!to.has_isr || tau0 >= 1) return;

  // Where the weight would exceed this factor, the sample has practically no events.
  constexpr double largest_factor = 100;
  constexpr int draws = 4000;
  const Mapping mapping(other_.grid, Scale::from_mu(other_.mu_factor * mu), partons);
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
    const double wanted = luminosity_in(other_.grid, {1, 1}, partons, x, other_.mu_factor * mu);
    const double made = luminosity_in(own_, {1 / ratio_.plus, 1 / ratio_.minus}, partons, x, mu);
    all += std::abs(point.weight);
    if (std::abs(wanted) > largest_factor * std::abs(made)) missed += std::abs(point.weight);
  }
  if (missed > 1e-3 * all) {
    add(fmt::format(
        "the sample does not cover {:.3g}% of its grid's luminosity, where few or no events were "
        "made. Results with it come out too low: make the events with the wider spectrum",
        100 * missed / all));
  }
}

}  // namespace beamgrid
