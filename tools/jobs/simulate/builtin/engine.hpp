// The built-in simulation of two flat bunches. docs/reference/beam-beam.md has the method, its
// range and the study of convergence.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "tools/jobs/simulate/builtin/encounter.hpp"

namespace beamgrid::simulate::builtin {

/// Throws ArgumentError unless the bunches are flat, and warns near the end of the engine's range.
void check_range(const Machine& machine, const BeamBeam& beams);

/// What the machine's [simulation] fixes, and for the rest what converges for these beams.
Resolution choose_resolution(const Machine& machine, const BeamBeam& beams);

/// The tally of each run, which depends on the seed and not on the number of threads. `progress`
/// is called on this thread only, and may throw to stop the work.
std::vector<Tally> collide(const Machine& machine, const Resolution& resolution, std::uint64_t seed,
                           int threads, const std::function<void(double)>& progress);

}  // namespace beamgrid::simulate::builtin
