// Gives the photons of ISR their angles, and the hard system its recoil.
#pragma once

#include "tools/jobs/events/incoming.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {

/// For an event whose collinear `photons` radiate() has made. Each gets the angle that a single
/// photon of its energy has at O(α). The outgoing particles keep their masses, and their momenta in
/// the Collins–Soper frame. `mass` is that of the beams' lepton.
void recoil(LheEvent& event, const Incoming& incoming, std::vector<LheParticle>& photons,
            double mass, Uniform& uniform);

}  // namespace beamgrid
