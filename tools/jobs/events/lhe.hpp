// Separates beamstrahlung y from ISR z in a file of events that holds only x = yz, as the end of
// section 5 of arXiv:2108.10261 describes.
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
  /// For the header: identity_line() of the grid as the user named it, before any folding.
  std::string grid_identity{};
  /// Whether the incoming particles become those that leave beam dynamics, with the energies yE,
  /// and the ISR leaves collinear remnants.
  bool photons = false;
  /// As `photons`, but the remnants get their angles, the hard system recoils, and <init> names the
  /// machine's beam energies.
  bool recoil = false;
  /// Whether y stands in an element <beamgrid/> of the event, and not in its tag.
  bool y_element = false;
  /// Whether the file's beam energies may differ from the grid's.
  bool any_energy = false;
  /// The other grids, and the variations of the events' own, for which each event gets a further
  /// weight. A variation that does not affect the events' partons is left out, with a warning.
  std::vector<Variation> other_grids{};
  std::vector<Variation> variations{};
  int threads = 1;
  /// Called after each batch with the number of events that are done.
  std::function<void(std::uint64_t)> progress = [](std::uint64_t) {};
};

struct WeightReport {
  std::string id;
  /// The cross section with this weight, over that with the file's own weight.
  double ratio;
  /// (Σw)² / Σw²
  double effective_events;
};

struct LheReport {
  std::uint64_t events = 0;
  /// The mean of 1-y.
  PerBeam<double> loss;
  std::vector<WeightReport> weights{};
};

/// Passes the file to `write` piece by piece, with y in each event's tag. y is a fraction of the
/// beam energy in the written file. Throws FileError if the events can't have come from the grid.
LheReport recover_events(const Grid& grid, LheReader& reader, const LheOptions& options,
                         const std::function<void(std::string_view)>& write);

}  // namespace beamgrid
