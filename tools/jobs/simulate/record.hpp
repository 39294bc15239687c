// What a card says of the simulation that it came from.
#pragma once

#include "formats/card/card_writer.hpp"
#include "tools/jobs/simulate/simulate.hpp"

namespace beamgrid::simulate {

/// The machine, the settings, GuineaPig's version and the results.
Provenance record(const Machine& machine, const Simulation& simulation);

}  // namespace beamgrid::simulate
