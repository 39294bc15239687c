// Collisions as Sobol points. Two coordinates draw the energy spread, and three more the fractions
// x+ and x- and the component, through the reader's mapping that follows the luminosity.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <optional>

#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/xsec/response.hpp"
#include "tools/jobs/xsec/warnings.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::xsec {
namespace {

constexpr std::size_t most_collisions = 100'000'000;

// The first 2^m points put one point at the centre of each of 2^m equal bins of every coordinate.
class SobolPoints {
 public:
  explicit SobolPoints(std::size_t count)
      : half_step_(std::exp2(-std::ceil(std::log2(static_cast<double>(count)))) / 2) {}

  std::array<double, 5> operator()() {
    std::array<double, 5> point{};
    // Boost leaves out the sequence's first point, which is the origin.
    for (double& u : point)
      u = half_step_ + (first_ ? 0 : std::ldexp(static_cast<double>(engine_()), -64));
    first_ = false;
    return point;
  }

 private:
  boost::random::sobol engine_{5};
  double half_step_;
  bool first_ = true;
};

// The same grid with the request's spread, for the reader's sampler of beams.
Grid with_spread(const Grid& grid, const Request& request) {
  if (!request.changes_spread()) return grid;
  GridData data = detail::Access::data(grid);
  const BeamSpread spread = request.spread_at(0, grid.metadata());
  data.metadata.spread = spread.beams;
  data.metadata.spread_correlation = spread.correlation;
  return detail::Access::make(std::move(data));
}

void check_collisions(const Request& request, std::size_t count) {
  if (count < 1 || count > most_collisions) {
    throw ArgumentError(fmt::format("{} is {}, and must be from 1 to {}", spell::parameter("count"),
                                    count, most_collisions));
  }
  if (request.energies.size() != 1)
    throw ArgumentError("collisions takes one " + spell::parameter("sqrt_s") + " in each call");
  if (!request.more_partons.empty())
    throw ArgumentError("collisions takes one pair of " + spell::parameter("partons") +
                        " in each call");
}

}  // namespace

Collisions collisions(const Grid& grid, const Request& request, std::size_t count, bool with_isr) {
  const Metadata& metadata = grid.metadata();
  check_collisions(request, count);
  warn_of_beams(metadata, request, with_isr);
  check_polarised_weights(metadata, request, with_isr);
  const double sqrt_s = request.energies[0];
  const double cut = request.lowest_cut(0);
  PerBeam<double> energy = beam_energies(metadata, sqrt_s);
  for (const Beam beam : both_beams) energy[beam] *= head_on_factor(metadata.crossing_angle);
  const double s = 4 * energy.plus * energy.minus;

  std::optional<Mapping> mapping;
  const auto scale_at = [&](double mass) {
    return Scale::from_mu2(
        std::clamp(std::pow(request.mu_at(mass), 2), metadata.mu2_min, metadata.mu2_max));
  };
  if (with_isr && metadata.has_isr) {
    check_scale(metadata, request.mu_at(sqrt_s));
    warn_of_states(metadata, request.pairs(), std::min(cut, request.mu_at(sqrt_s)));
    mapping.emplace(grid, scale_at(sqrt_s), request.partons);
  }
  // With ISR only its spread is used, which is the same for any particles.
  const auto has_weight = [](const Component& component) { return component.weight > 0; };
  const BeamSpectrum beams(
      with_spread(grid, request),
      mapping ? std::ranges::find_if(metadata.components, has_weight)->particle : request.partons);

  Collisions points;
  SobolPoints sobol(count);
  for (std::size_t k = 0; k < count; ++k) {
    if (request.progress && k % 4096 == 0)
      request.progress(static_cast<double>(k) / static_cast<double>(count));
    const std::array<double, 5> u = sobol();
    const BeamFractions drawn = beams.draw({u[0], u[1], u[3], u[4], u[2]});
    PerBeam<double> x{drawn.y.plus.x(), drawn.y.minus.x()};
    double weight = x.plus * x.minus * s >= cut * cut ? beams.weight() : 0;
    if (mapping) {
      // The cut acts after the spread, so each point has its own lowest τ.
      x = drawn.spread;
      const double tau0 = std::max(cut * cut / (s * x.plus * x.minus), metadata.x_min);
      weight = 0;
      if (tau0 < 1) {
        const MappedPoint point = mapping->adapted({u[0], u[1], u[2]}, tau0);
        for (const Beam beam : both_beams) x[beam] *= point.x[beam].x();
        weight = request.mu_is_mass
                     ? mapping->weight_at(point, scale_at(std::sqrt(s * x.plus * x.minus)))
                     : point.weight;
      }
    }
    points.energy_plus.push_back(x.plus * energy.plus);
    points.energy_minus.push_back(x.minus * energy.minus);
    points.weight.push_back(weight / static_cast<double>(count));
  }
  return points;
}

}  // namespace beamgrid::xsec
