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
  /// As MadGraph spells it, and a user may.
  const char* word;
};

inline constexpr std::array<Particle, 32> particle_table{{
    {11, -11, "electron", "e^{−}", 0.51099895e-3, "e-"},
    {-11, 11, "positron", "e^{+}", 0.51099895e-3, "e+"},
    {13, -13, "muon", "μ^{−}", 0.1056583755, "mu-"},
    {-13, 13, "antimuon", "μ^{+}", 0.1056583755, "mu+"},
    {22, 22, "photon", "γ", 0, "a"},
    {15, -15, "tau", "τ^{−}", 1.77686, "ta-"},
    {-15, 15, "antitau", "τ^{+}", 1.77686, "ta+"},
    {12, -12, "electron neutrino", "ν_{e}", 0, "ve"},
    {-12, 12, "electron antineutrino", "ν̄_{e}", 0, "ve~"},
    {14, -14, "muon neutrino", "ν_{μ}", 0, "vm"},
    {-14, 14, "muon antineutrino", "ν̄_{μ}", 0, "vm~"},
    {16, -16, "tau neutrino", "ν_{τ}", 0, "vt"},
    {-16, 16, "tau antineutrino", "ν̄_{τ}", 0, "vt~"},
    {1, -1, "down quark", "d", 0, "d"},
    {-1, 1, "down antiquark", "d̄", 0, "d~"},
    {2, -2, "up quark", "u", 0, "u"},
    {-2, 2, "up antiquark", "ū", 0, "u~"},
    {3, -3, "strange quark", "s", 0, "s"},
    {-3, 3, "strange antiquark", "s̄", 0, "s~"},
    {4, -4, "charm quark", "c", 1.27, "c"},
    {-4, 4, "charm antiquark", "c̄", 1.27, "c~"},
    {5, -5, "bottom quark", "b", 4.18, "b"},
    {-5, 5, "bottom antiquark", "b̄", 4.18, "b~"},
    {6, -6, "top quark", "t", 163, "t"},
    {-6, 6, "top antiquark", "t̄", 163, "t~"},
    {21, 21, "gluon", "g", 0, "g"},
    {23, 23, "Z", "Z", 91.1876, "z"},
    {24, -24, "W+", "W^{+}", 80.379, "w+"},
    {-24, 24, "W-", "W^{−}", 80.379, "w-"},
    {25, 25, "Higgs", "h", 125.25, "h"},
    {2223, 2223, "Z-photon interference", "Zγ", 0, "za"},
    {2523, 2523, "Higgs-Z interference", "hZ", 0, "hz"},
}};

/// The particle of a PDG code or a state. Throws ArgumentError for a code that is not in the table.
inline const Particle& particle_of(int code) {
  const auto* found = std::ranges::find(particle_table, pdg_code(code), &Particle::code);
  if (found != particle_table.end()) return *found;
  throw ArgumentError("beamgrid knows no particle with the PDG code " + std::to_string(code));
}

/// The positive beam is the mirror image of the negative one. This gives the counterpart in `beam`
/// of a parton of the negative beam: its antiparticle, with the opposite helicity, if `beam` is
/// plus.
inline int mirrored(Beam beam, int parton) {
  if (beam == Beam::minus) return parton;
  const int antiparticle = particle_of(parton).antiparticle;
  return is_state(parton) ? state(antiparticle, -helicity_of(parton)) : antiparticle;
}

}  // namespace beamgrid
