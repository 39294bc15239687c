// Radiation and pair creation in a field that is constant over their formation length.
//
// Both rates go as the kick γθ, where θ is the angle by which the field bends a lepton in one step.
// The kick does not depend on the lepton's energy. Each process is drawn as trials at a rate that
// bounds the true one, and a trial is then accepted or rejected.
#pragma once

#include <numbers>

#include "tools/jobs/simulate/beam_beam.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid::simulate::builtin {

/// The photons of classical synchrotron radiation, 5α/(2√3), which bound the quantum number.
inline constexpr double emission_trials_a_kick = 2.5 * fine_structure / std::numbers::sqrt3;
/// dP/dv of a photon's conversion is at most 0.17α for each unit of the kick.
inline constexpr double conversion_trials_a_kick = 0.17 * fine_structure;

/// The share v of a lepton's energy that a trial photon takes, or 0 if the trial is rejected.
/// `upsilon` is Υ = γ ƛ_e γθ/Δs, for a step of length Δs.
double try_emission(double upsilon, Uniform& random);

/// The share of a photon's energy that one lepton of a coherent pair takes, or 0 if the trial is
/// rejected. `chi` is the Υ that a lepton with the photon's energy would have.
double try_conversion(double chi, Uniform& random);

}  // namespace beamgrid::simulate::builtin
