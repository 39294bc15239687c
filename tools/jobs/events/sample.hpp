// The job of drawing a sample: from what a user asks for to the lines of an event file.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "beamgrid/grid.hpp"

namespace beamgrid {

struct SampleOptions {
  /// The partons after ISR, or the beams alone: in GeV, or as fractions of their energies.
  enum class Kind { partons, beam_energies, beam_fractions };

  Kind kind = Kind::partons;
  std::uint64_t seed = 1;
  /// As parse_partons() takes them.
  std::string partons = "lepton,lepton";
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
  /// What one must know to read the lines.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// Throws ArgumentError or RangeError if the grid can't give what is asked.
EventSample start_sample(const Grid& grid, const SampleOptions& options);

}  // namespace beamgrid
