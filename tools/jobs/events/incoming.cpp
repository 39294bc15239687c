#include "tools/jobs/events/incoming.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/events/blur.hpp"

namespace beamgrid {

// Whether the event has ISR photons as WHIZARD writes them: their mother is a beam, or their energy
// comes on top of that of the incoming particles.
static bool has_own_photons(const std::vector<LheParticle>& particles, double slack) {
  double excess = 0;
  double incoming = 0;
  bool any_photon = false;
  for (const LheParticle& particle : particles) {
    if (particle.status == -1) incoming += particle.energy;
    if (particle.status != 1) continue;
    excess += particle.energy;
    if (particle.id != pdg::photon) continue;
    any_photon = true;
    const auto mother = static_cast<std::size_t>(particle.mothers[0] - 1);
    if (mother < particles.size() && particles[mother].status == -9) return true;
  }
  return any_photon && excess > incoming * (1 + slack);
}

Incoming find_incoming(const LheEvent& event, const LheBeams& beams) {
  Incoming incoming;
  const std::vector<LheParticle>& particles = event.particles;
  std::size_t count = 0;
  for (std::size_t k = 0; k < particles.size(); ++k) {
    if (particles[k].status != -1) continue;
    incoming.index[count++ == 0 ? beams.forward : other(beams.forward)] = k;
  }
  if (count != 2) throw FileError(fmt::format("the event has {} incoming particles, not 2", count));
  const double slack = energy_slack + 4 * rounding_error(event.digits);
  if (has_own_photons(particles, slack)) {
    throw FileError(
        "the event has the photons of its ISR already, which tell y. Such events need no " +
        spell::job("lhe") + ": shower them as they are");
  }
  const LheParticle& a = particles[incoming.index[beams.forward]];
  const LheParticle& b = particles[incoming.index[other(beams.forward)]];
  if (a.pz < b.pz) std::swap(incoming.index.plus, incoming.index.minus);
  if (std::abs(a.px + b.px) + std::abs(a.py + b.py) > slack * (a.energy + b.energy)) {
    throw FileError(
        "the incoming particles do not run along the beam axis. If the generator gave them the "
        "recoil of ISR, the events need no " +
        spell::job("lhe"));
  }
  for (const Beam beam : both_beams) {
    const double sign = beams.direction(beam);
    incoming.partons[beam] = particles[incoming.index[beam]].id;
    incoming.helicity[beam] = particles[incoming.index[beam]].helicity;
    incoming.x[beam] =
        ((a.energy + sign * a.pz) + (b.energy + sign * b.pz)) / 2 / beams.energy[beam];
  }
  const auto [plus, minus] = incoming.x;
  if (!(plus > 0 && minus > 0) || plus * minus > 1 + slack ||
      std::max(plus, minus) > 1 + largest_blur) {
    throw FileError(
        fmt::format("the incoming particles have {:.7g} and {:.7g} of their beams' energies, which "
                    "no grid gives",
                    plus, minus));
  }
  return incoming;
}

}  // namespace beamgrid
