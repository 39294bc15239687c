// What the textbook formulae say of a collision of two Gaussian bunches, before any simulation.
#pragma once

#include "formats/machine/machine.hpp"

namespace beamgrid::simulate {

/// Where the two beams differ, each figure is that of the beam with the larger one.
struct BeamBeam {
  /// The angle between each bunch and the common axis: half the crossing angle, or 0 with crab
  /// crossing.
  double theta = 0;
  /// φ = θ σz/σx.
  double piwinski = 0;
  /// D = 2 N r σz / (γ σ (σx + σy)): the disruption, which is the length of the overlap divided by
  /// the focal length of the oncoming bunch. A crossing angle reduces both that length and the
  /// charge that a particle meets.
  double disruption_x = 0;
  double disruption_y = 0;
  /// The mean beamstrahlung parameter, Υ = 5 N r² γ / (6 α σz (σx + σy)).
  double upsilon = 0;
  /// The share of its energy that a beam radiates while Υ ≪ 1, which is 1.24 α² σz Υ² / (γ r).
  double spent_loss = 0;
  /// The standard deviation of the collisions' positions along the beam, in metres.
  double luminous_length = 0;
  /// m⁻² a crossing, of rigid bunches: with the angle and the hourglass effect, without the pinch.
  double luminosity = 0;
};

BeamBeam beam_beam(const Machine& machine);

}  // namespace beamgrid::simulate
