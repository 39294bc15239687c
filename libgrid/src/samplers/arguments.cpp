#include "arguments.hpp"

#include "beamgrid/sampling.hpp"
#include "grid/reader.hpp"
#include "text.hpp"

namespace beamgrid::sampling {

void refuse_random(double number) {
  throw ArgumentError("a random number is " + to_text(number) + ", and must lie in [0, 1]");
}

PerBeam<int> resolve(const Metadata& grid, PerBeam<int> codes) {
  for (const Beam beam : both_beams) {
    if (codes[beam] == own_lepton) codes[beam] = beam_lepton(beam, grid.lepton);
  }
  return codes;
}

}  // namespace beamgrid::sampling

namespace beamgrid {

PerBeam<int> held_partons(const GridData& data, PerBeam<int> partons) {
  const Metadata& grid = data.metadata;
  partons = sampling::resolve(grid, partons);
  for (int n = 0; n < static_cast<int>(grid.components.size()); ++n) {
    if (detail::holds(data, Beam::plus, partons.plus, n) &&
        detail::holds(data, Beam::minus, partons.minus, n) && grid.components[n].weight > 0) {
      return partons;
    }
  }
  std::string message = about(grid) + "no component has parton " + std::to_string(partons.plus) +
                        " in beam + and parton " + std::to_string(partons.minus) + " in beam -";
  for (const Beam beam : both_beams) {
    message += std::string(". Beam ") + beam_sign(beam) + " holds";
    for (const int parton : grid.partons[beam]) message += ' ' + std::to_string(parton);
  }
  throw ArgumentError(message);
}

std::string about(const Metadata& grid) {
  return "grid " + grid.name + ": ";
}

}  // namespace beamgrid
