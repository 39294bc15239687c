// The choices that make a GuineaPig run converge. docs/reference/beam-beam.md has the evidence.
#pragma once

#include <vector>

#include "formats/machine/guineapig.hpp"
#include "tools/jobs/simulate/beam_beam.hpp"

namespace beamgrid::simulate {

struct Plan {
  BeamBeam beams;
  guineapig::Settings settings;
  /// Whether the bunches sweep across the mesh, which then covers only the region where they meet.
  bool sweep = false;
  /// Each run has its own seed, and the events of all runs are added up.
  int runs = 0;
  /// A rough estimate of the time of one run, for the progress bar.
  double seconds = 0;
};

/// Throws ArgumentError if the beams are beyond what can be simulated, as after a wrong unit.
Plan make_plan(const Machine& machine, int threads);

Resolution resolution_of(const Machine& machine, const Plan& plan);

/// The macro-particles of a bunch, for a plan that loads them.
std::vector<guineapig::Particle> draw_bunch(const Machine& machine, const Plan& plan, Beam beam,
                                            int seed);

}  // namespace beamgrid::simulate
