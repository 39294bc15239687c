// The incoming particles of a Les Houches event, and their place between the beams and the process.
#pragma once

#include <cstddef>
#include <vector>

#include "beamgrid/metadata.hpp"
#include "formats/events/les_houches.hpp"

namespace beamgrid {

/// <init> gives its energies to seven digits, and `info` to six.
inline constexpr double energy_slack = 1e-5;
/// MadGraph's boost errs by 2e-5 for ZH, and by over 1e-3 in a strongly boosted return to the Z.
inline constexpr double largest_blur = 2e-2;

/// A file's beams as a grid names them.
struct LheBeams {
  /// The one along +z.
  Beam forward;
  PerBeam<double> energy;

  double direction(Beam beam) const { return beam == forward ? 1 : -1; }
};

struct Incoming {
  /// Among the event's particles, from 0.
  PerBeam<std::size_t> index;
  PerBeam<int> partons;
  /// What their momenta say: half of E ± pz along each beam, over that beam's energy.
  PerBeam<double> x;
};

/// Throws FileError unless two particles come in that the beams can have given, and if the event
/// holds its ISR already.
Incoming find_incoming(const LheEvent& event, const LheBeams& beams);

/// Boosts the event to the fractions `x`, and raises its incoming leptons to the fractions `y`.
/// Returns the photons that carry the difference.
std::vector<LheParticle> radiate(LheEvent& event, const Incoming& incoming, const LheBeams& beams,
                                 PerBeam<Fraction> x, PerBeam<Fraction> y);

}  // namespace beamgrid
