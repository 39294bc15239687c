// The jobs' parameters, spelt as the command's flags.
#pragma once

namespace beamgrid::cli {

/// From now on, messages call the parameter min_mass "--min-mass".
void spell_as_flags();

}  // namespace beamgrid::cli
