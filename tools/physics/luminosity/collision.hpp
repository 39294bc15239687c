// What `xsec` and `sample` both ask of a user: which partons collide, at what energy, and with
// what polarisation.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "beamgrid/metadata.hpp"

namespace beamgrid {

/// Whether the parton of each beam is that beam's own lepton.
bool own_leptons(const Metadata& grid, PerBeam<int> partons);

/// A warning if a beam is asked for the other beam's lepton, as when the order is mistaken, or "".
std::string partons_warning(PerBeam<int> partons, const Metadata& grid);

/// The options that give this grid the photons and pairs of the evolution, at LL.
std::string with_evolution(const Metadata& grid);
/// A warning if a photon is asked of a grid whose ISR has none, or "".
std::string missing_photons(const Metadata& grid, PerBeam<int> partons);

/// The user's polarisation of each beam, or else the grid's.
PerBeam<double> chosen_polarisation(const Metadata& grid, PerBeam<std::optional<double>> given);

/// Throws ArgumentError if the grid can't tell the helicity of a polarised beam's parton. Returns a
/// warning if the grid has to assume that every lepton has the beam's polarisation, or else "".
std::string check_polarisation(const Metadata& grid, PerBeam<int> partons,
                               PerBeam<double> polarisation);

/// For a grid of the Standard Model's states: warns of weak partons at a mass or a scale near that
/// of the W, and of a Z or a photon without their interference.
void warn_of_states(const Metadata& grid, std::span<const PerBeam<int>> pairs, double lowest_scale);

/// Throws RangeError, with the way to widen the grid, unless it covers this μ or has no ISR.
void check_scale(const Metadata& grid, double mu);

/// The machine's √s in GeV, if the grid gives its beams' energies.
std::optional<double> nominal_sqrt_s(const Metadata& grid);

/// ln of the factor by which a folded grid's s is above the machine's. It is 0 for any other grid.
double folding_shift(const Metadata& grid);

/// The user's √s, or else the grid's. Throws ArgumentError if neither is given.
double chosen_sqrt_s(const Metadata& grid, std::optional<double> sqrt_s);

/// The energies of the beams in the laboratory at that √s, in the ratio of the grid's own. x is a
/// fraction of these energies. In a folded grid they lie above the machine's, so that x ≤ 1.
PerBeam<double> beam_energies(const Metadata& grid, std::optional<double> sqrt_s);

bool of_two_leptons(const Component& component);

/// Σ w_n over the components in which both beams stay leptons. A photon collider has none, and
/// takes the sum over all.
double weight_sum(const Metadata& grid);
/// What to tell the user if that sum is not 1 within the tolerance.
std::optional<std::string> weight_warning(const Metadata& grid, double tolerance);

bool has_beamstrahlung(const Metadata& grid);
/// Whether the densities belong to the grid's beam energies. Those of ISR alone serve at any.
bool needs_its_energy(const Metadata& grid);
bool has_spread(const Metadata& grid);
bool is_polarised(const Metadata& grid);

/// A warning if the grid has beamstrahlung and was made for another energy, or else "".
std::string energy_warning(const Metadata& grid, double sqrt_s);

}  // namespace beamgrid
