// The incoming particles of a Les Houches event: their x, and the remnants that ISR leaves on the
// way from the beams to them.
#pragma once

#include <cstddef>
#include <vector>

#include "beamgrid/metadata.hpp"
#include "formats/events/les_houches.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {

/// The relative tolerance on an energy. <init> gives seven digits, and `info` prints six.
inline constexpr double energy_slack = 1e-5;
/// The largest error in rapidity that is accepted. MadGraph's boost errs by 2e-5 for ZH, and by
/// over 1e-3 in a strongly boosted radiative return to the Z.
inline constexpr double largest_blur = 2e-2;

/// A file's two beams, by the grid's names `plus` and `minus`.
struct LheBeams {
  /// The beam that runs along +z.
  Beam forward;
  PerBeam<double> energy;

  double direction(Beam beam) const { return beam == forward ? 1 : -1; }
  /// The beam's place in the file's order, 0 or 1.
  std::size_t side(Beam beam) const { return beam == forward ? 0 : 1; }
};

struct Incoming {
  /// The positions among the event's particles, from 0.
  PerBeam<std::size_t> index;
  PerBeam<int> partons;
  /// As the file states them: 1 or -1, or another number where it does not.
  PerBeam<double> helicity;
  /// The x that the momenta give: half of the total E ± pz along each beam, over that beam's
  /// energy.
  PerBeam<double> x;

  double tau() const { return x.plus * x.minus; }
};

/// Throws FileError unless the event has two incoming particles, along the beam axis and within the
/// beams' energies. Also throws if the event already has the photons of its ISR.
Incoming find_incoming(const LheEvent& event, const LheBeams& beams);

/// Boosts the event to the fractions `x`, and puts in the place of each incoming parton the
/// particle that left beam dynamics, with the fraction `y`. Returns the massless, collinear
/// remnants that carry the difference: a photon where a lepton has radiated, and the lepton where
/// its photon is the parton. A beam photon that is itself the parton leaves none.
std::vector<LheParticle> radiate(LheEvent& event, const Incoming& incoming, const LheBeams& beams,
                                 PerBeam<int> beam_particles, PerBeam<Fraction> x,
                                 PerBeam<Fraction> y);

/// Turns the `remnants` that radiate() has made: each gets the angle that it has in a single
/// splitting at O(α), and the hard system recoils. The outgoing particles keep their masses, and
/// their momenta in the Collins–Soper frame. `mass` is that of the beams' lepton.
void recoil(LheEvent& event, const Incoming& incoming, std::vector<LheParticle>& remnants,
            double mass, Uniform& uniform);

}  // namespace beamgrid
