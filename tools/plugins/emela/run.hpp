// What the library can see of the MadGraph run that has linked it. In any other program, these
// checks pass.
#pragma once

#include <string>

#include "tools/plugins/emela/set.hpp"

namespace beamgrid::emela {

/// Throws ArgumentError, with the remedy, if the run's beams or schemes are not the set's.
void check_run(const Set& set, bool with_beamstrahlung);

/// For a point whose x and 1-x don't belong together. Throws ArgumentError if that spoils the
/// result.
void check_projected_point();

/// Whether MadGraph has drawn the current point from a Breit–Wigner.
bool samples_a_resonance();

/// Ends the program, and leaves the cause where MadGraph's user will look.
[[noreturn]] void stop(const std::string& cause);

}  // namespace beamgrid::emela
