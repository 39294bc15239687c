// Draws a sample of collisions, as the lines of an event file.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "beamgrid/sampling.hpp"

namespace beamgrid {

struct SampleOptions {
  /// The partons after ISR, or the beams alone: in GeV, or as fractions of their energies.
  enum class Kind { partons, beam_energies, beam_fractions };

  Kind kind = Kind::partons;
  std::uint64_t seed = 1;
  PerBeam<int> partons{own_lepton, own_lepton};
  /// GeV. The defaults are the grid's √s, and μ = √s.
  std::optional<double> sqrt_s;
  std::optional<double> mu;
  /// The default is the grid's.
  PerBeam<std::optional<double>> polarisation;
};

struct EventSample {
  std::string header;
  /// Draws the next event, and appends its line.
  std::function<void(std::string& text)> append;
  /// Remarks that a user needs in order to read the lines, such as their unit of energy.
  std::vector<std::string> notes;
};

/// Throws ArgumentError or RangeError if the grid can't give what is asked.
EventSample start_sample(const Grid& grid, const SampleOptions& options);

}  // namespace beamgrid
