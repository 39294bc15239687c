// From a run's files to binned events, with the checks that they are what the user says they are.
#pragma once

#include <functional>

#include "tools/physics/fit/fit.hpp"

namespace beamgrid::fit {

/// As files and --energy count the beams.
inline int number_of(Beam side) {
  return side == Beam::minus ? 1 : 2;
}

/// Adds the channel to `fit`, or a warning if it is a photon channel with too few events.
/// `progress` takes the number of events read so far.
void read_channel(Run& run, Channel channel, Fit& fit, const std::function<void(double)>& progress);

/// Throws, since a beam peaks at `y` and not at 1.
[[noreturn]] void refuse_energy(const Run& run, Beam side, double y);

}  // namespace beamgrid::fit
