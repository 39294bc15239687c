#include "tools/events/events.hpp"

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
  for (const Beam beam : both_beams) {
    const TableRef table = data.table(beam, partons[beam], Kind::isr);
    if (!table) continue;
    const sampling::Curve gamma(data, table, scale);
    const auto size = [&](double q) { return std::fabs(gamma.per_q(q)); };
    isr_[beam] = Isr{gamma, sampling::Quantiles(size, gamma.segments())};
  }
  const int lepton = data.metadata.lepton;
  for (const int plus : {beam_lepton(Beam::plus, lepton), pdg::photon}) {
    for (const int minus : {beam_lepton(Beam::minus, lepton), pdg::photon}) {
      add_channel(grid, partons, {plus, minus});
    }
  }
  if (channels_.empty()) {
    throw FileError(about(data.metadata) + "it lacks the bare ISR density");
  }
}

void EventSource::add_channel(const Grid& grid, PerBeam<int> partons, PerBeam<int> particles) {
  const bool has_isr = grid.metadata().has_isr;
  const PerBeam<bool> radiates{has_isr && particles.plus != pdg::photon,
                               has_isr && particles.minus != pdg::photon};
  double luminosity = 0;
  for (const Component& component : grid.metadata().components) {
    if (component.particle.plus == particles.plus && component.particle.minus == particles.minus) {
      luminosity += component.weight;
    }
  }
  for (const Beam beam : both_beams) {
    if (radiates[beam] ? !isr_[beam] : partons[beam] != particles[beam]) return;
    if (radiates[beam]) luminosity *= isr_[beam]->quantiles.integral();
  }
  if (luminosity == 0) return;
  const double before = channels_.empty() ? 0 : channels_.back().up_to;
  channels_.push_back({BeamSpectrum(grid, particles), radiates, before + luminosity});
}

std::optional<PartonEvent> EventSource::attempt(Uniform& uniform) const {
  const double share = uniform() * channels_.back().up_to;
  const Channel& channel = *std::find_if(channels_.begin(), channels_.end() - 1,
                                         [&](const Channel& next) { return share < next.up_to; });
  PartonEvent event;
  event.beams = channel.spectrum.draw(uniform.take<5>());
  for (const Beam beam : both_beams) {
    if (channel.radiates[beam]) {
      event.z[beam] = sampling::from_q(isr_[beam]->quantiles(uniform()));
      if (isr_[beam]->gamma.table(event.z[beam]) < 0) event.sign = -event.sign;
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
