// The particles that a grid can hold.
#pragma once

#include <algorithm>
#include <array>
#include <string>

#include "beamgrid/error.hpp"
#include "beamgrid/types.hpp"

namespace beamgrid {

struct Particle {
  /// PDG codes.
  int code;
  int antiparticle;
  const char* name;
  /// As a figure prints it.
  const char* symbol;
  /// GeV.
  double mass;
};

inline constexpr std::array<Particle, 5> particle_table{{
    {pdg::electron, pdg::positron, "electron", "e^{−}", 0.51099895e-3},
    {pdg::positron, pdg::electron, "positron", "e^{+}", 0.51099895e-3},
    {pdg::muon, pdg::antimuon, "muon", "μ^{−}", 0.1056583755},
    {pdg::antimuon, pdg::muon, "antimuon", "μ^{+}", 0.1056583755},
    {pdg::photon, pdg::photon, "photon", "γ", 0},
}};

/// Throws ArgumentError for a code that is not in the table.
inline const Particle& particle_of(int code) {
  const auto* found = std::ranges::find(particle_table, code, &Particle::code);
  if (found != particle_table.end()) return *found;
  throw ArgumentError("beamgrid knows no particle with the PDG code " + std::to_string(code));
}

/// The positive beam is the mirror image of the negative one. This gives the counterpart in `beam`
/// of a parton of the negative beam: its antiparticle if `beam` is plus.
inline int mirrored(Beam beam, int parton) {
  return beam == Beam::plus ? particle_of(parton).antiparticle : parton;
}

}  // namespace beamgrid
