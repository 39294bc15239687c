// Tells beamstrahlung from ISR in a file of events that knows only x = yz: the end of the paper's
// section 5.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "beamgrid/grid.hpp"
#include "formats/events/les_houches.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid {

struct LheOptions {
  std::uint64_t seed = 1;
  /// Whether the ISR becomes collinear photons, and the incoming leptons get the energies yE.
  bool photons = false;
  /// The same, but with photons at their angles, and a file that names the machine's beam energies.
  bool recoil = false;
  /// Whether y stands in an element <beamgrid/> of the event, and not in its tag.
  bool y_element = false;
  /// Whether the file's beam energies may differ from the grid's.
  bool any_energy = false;
  /// Each gives every event a further weight.
  std::vector<Variation> weights{};
  int threads = 1;
  /// Is told now and then how many events are done.
  std::function<void(std::uint64_t)> progress = [](std::uint64_t) {};
};

struct WeightReport {
  std::string id;
  /// The cross section over the file's own.
  double ratio;
  /// (Σw)² / Σw²
  double effective_events;
};

struct LheReport {
  std::uint64_t events = 0;
  /// The mean of 1-y.
  PerBeam<double> loss;
  std::vector<std::string> warnings;
  std::vector<WeightReport> weights{};
};

/// Whether the file has the beam energies that the grid gets when its spread is folded in, as those
/// of the export madgraph-beams have.
bool made_with_folded(const Metadata& grid, const LheReader& reader);

/// Passes the file to `write` piece by piece, with y in each event's tag. y is a share of the
/// file's beam energy. Throws FileError if the events can't have come from the grid.
LheReport recover_events(const Grid& grid, LheReader& reader, const LheOptions& options,
                         const std::function<void(std::string_view)>& write);

}  // namespace beamgrid
