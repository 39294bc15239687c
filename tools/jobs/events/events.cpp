#include "tools/jobs/events/events.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "libgrid/internal/access.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

EventSource::EventSource(const Grid& grid, Scale scale, PerBeam<int> partons)
    : x_min_(grid.metadata().x_min) {
  const GridData& data = detail::Access::data(grid);
  partons = held_partons(data, partons);
  // This refuses a scale outside the grid.
  if (data.metadata.has_isr) grid.value(0, Beam::plus, partons.plus, Fraction::from_x(1), scale);
  const std::vector<Way> plus = ways_of(data, Beam::plus, partons.plus, scale);
  const std::vector<Way> minus = ways_of(data, Beam::minus, partons.minus, scale);
  for (const Way& one : plus) {
    for (const Way& two : minus) add_channel(grid, {one, two});
  }
  if (channels_.empty()) {
    throw FileError(about(data.metadata) + "it lacks the bare ISR density");
  }
}

std::vector<EventSource::Way> EventSource::ways_of(const GridData& data, Beam beam, int parton,
                                                   Scale scale) {
  std::vector<Way> ways;
  for (const int particle : {beam_lepton(beam, data.metadata.lepton), pdg::photon}) {
    const bool photon = particle == pdg::photon;
    if (const TableRef table = data.table(beam, parton, photon ? Kind::isr_in_photon : Kind::isr)) {
      const sampling::Curve gamma(data, table, scale);
      const auto size = [&](double q) { return std::fabs(gamma.per_q(q)); };
      const auto isr =
          std::make_shared<const Isr>(Isr{gamma, sampling::Quantiles(size, gamma.segments())});
      ways.push_back({particle, isr, isr->quantiles.integral()});
    }
    if (parton != particle || (!photon && data.metadata.has_isr)) continue;
    const TableRef kept = data.table(beam, parton, Kind::photon_kept);
    ways.push_back({particle, nullptr,
                    kept ? evaluate_plain(data, kept, Fraction::from_x(1), scale).phi_bar : 1});
  }
  return ways;
}

void EventSource::add_channel(const Grid& grid, const PerBeam<Way>& ways) {
  const PerBeam<int> particles{ways.plus.particle, ways.minus.particle};
  double luminosity = 0;
  for (const Component& component : grid.metadata().components) {
    if (component.particle.plus == particles.plus && component.particle.minus == particles.minus) {
      luminosity += component.weight;
    }
  }
  if (luminosity == 0) return;
  const double before = channels_.empty() ? 0 : channels_.back().up_to;
  channels_.push_back({BeamSpectrum(grid, particles), ways,
                       before + luminosity * ways.plus.share * ways.minus.share});
}

std::optional<PartonEvent> EventSource::attempt(Uniform& uniform) const {
  const double share = uniform() * channels_.back().up_to;
  const Channel& channel = *std::find_if(channels_.begin(), channels_.end() - 1,
                                         [&](const Channel& next) { return share < next.up_to; });
  PartonEvent event;
  event.beams = channel.spectrum.draw(uniform.take<5>());
  for (const Beam beam : both_beams) {
    if (const Isr* isr = channel.ways[beam].isr.get()) {
      event.z[beam] = sampling::from_q(isr->quantiles(uniform()));
      if (isr->gamma.table(event.z[beam]) < 0) event.sign = -event.sign;
    }
    if (event.x(beam).x() < x_min_ * event.beams.spread[beam]) return std::nullopt;
  }
  return event;
}

PartonEvent EventSource::draw(Uniform& uniform) const {
  for (int k = 0; k < 100000; ++k) {
    if (const std::optional<PartonEvent> event = attempt(uniform)) return *event;
  }
  throw RangeError("nearly all of the luminosity lies below the grid's x_min");
}

std::string x_min_warning(const Metadata& grid) {
  // ISR takes about 1e-4 of the leptons below this x.
  constexpr double harmless_x_min = 1e-3;
  if (grid.x_min <= harmless_x_min) return "";
  return fmt::format("{}events with x below its x_min = {:g} are left out", about(grid),
                     grid.x_min);
}

}  // namespace beamgrid
