// The exported set that a run of MadGraph names, and checks of that run against the set. In any
// other program, the checks pass.
#pragma once

#include <exception>
#include <map>
#include <optional>
#include <string>

#include "beamgrid/grid.hpp"

namespace beamgrid::emela {

/// What `export --format emela` has written: a grid, and the settings that its run must have.
struct Set {
  Grid grid;
  /// The lines "key: value" of its .info file.
  std::map<std::string, std::string> info;

  std::string value(const std::string& key) const {
    const auto found = info.find(key);
    return found == info.end() ? "" : found->second;
  }
};

/// Opens the set whose folder has this name, or whose SetIndex it is, in `folder` or along
/// LHAPDF_DATA_PATH. Throws NotFoundError, or ArgumentError with the remedy if the run's beams or
/// schemes are not the set's.
const Set& choose_set(const std::string& name_or_index, const std::string& folder,
                      bool with_beamstrahlung);

/// Throws ArgumentError if none has been chosen.
const Set& chosen_set();

/// The beam that MadGraph calls 1, if it collides leptons that have densities.
std::optional<Beam> first_beam();

/// Whether MadGraph's routines are wrapped by those of mends.cpp.
bool is_mended();

/// Whether the current term of a mended run is a real emission from a beam.
bool emits_from_beam();

/// Throws if that emission is a lepton, and the process counts a real emission twice or the run
/// card's cuts reject the lepton.
void check_emitted_lepton();

/// For a point whose x and 1-x don't belong together. Throws ArgumentError if that spoils the
/// result.
void check_projected_point();

/// Whether MadGraph has drawn the current point from a Breit–Wigner.
bool samples_a_resonance();

/// Ends the program, and leaves the cause where MadGraph's user will look.
[[noreturn]] void stop(const std::string& cause);

/// Fortran has no way to catch an exception.
template <class Body>
void or_stop(const Body& body) noexcept {
  try {
    body();
  } catch (const std::exception& error) {
    stop(error.what());
  }
}

}  // namespace beamgrid::emela
