// What the textbook formulae say of a collision of two Gaussian bunches, before any simulation.
#pragma once

#include "formats/machine/machine.hpp"

namespace beamgrid::simulate {

inline constexpr double fine_structure = 1 / 137.035999;
/// GeV.
inline constexpr double electron_mass = 0.51099895e-3;
/// The classical radius r_e = αħc/m, in metres.
inline constexpr double electron_radius = fine_structure * 1.973269804e-16 / electron_mass;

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

  /// Below Υ = 0.002 a beam's photons carry under 0.1% of its energy, as in storage rings.
  bool has_photons() const { return upsilon > 2e-3; }
  /// Photons convert in the other bunch's field at a rate that falls as exp(-8/(3Υ)), and the
  /// largest Υ is a few times the mean.
  bool has_pairs() const { return upsilon > 0.1; }
};

BeamBeam beam_beam(const Machine& machine);

/// Throws ArgumentError if the beams are beyond what can be simulated, as after a wrong unit.
void refuse_the_implausible(const Machine& machine, const BeamBeam& beams);

/// The smaller and the larger of the two bunches' values.
struct Extremes {
  double least;
  double most;
};
Extremes extremes(const Machine& machine, double Bunch::*member);

/// How much wider than at its waist a bunch is at the end of the luminous region, in the plane of
/// this `beta`.
double hourglass(const Machine& machine, const BeamBeam& beams, double Bunch::*beta);

/// The settings with which an engine ran: each key of a machine file's [simulation].
struct Resolution {
  int runs = 0;
  int macroparticles = 0;
  int cells_x = 0;
  int cells_y = 0;
  int slices = 0;
  int steps = 0;
  /// In units of the larger beam's σ.
  double half_width_x = 0;
  double half_width_y = 0;
};

}  // namespace beamgrid::simulate
