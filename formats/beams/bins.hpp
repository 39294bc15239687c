// Luminosity as a histogram dL/dE1 dE2, as CAIN and WarpX write it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/beams/event_table.hpp"

namespace beamgrid {

inline constexpr std::size_t most_bins_an_axis = 2048;

struct BinnedLuminosity {
  /// Rising, in GeV.
  PerBeam<std::vector<double>> edges;
  /// For each bin, a pair of energies inside it, with its luminosity (in any unit) as the weight.
  std::vector<Event> bins;

  /// The luminosity of all bins if the file states its unit, and otherwise 0.
  double total = 0;

  /// Gives each filled bin to `sink` as one weighted event at its centre.
  EventCount stream(const std::string& file, PerBeam<double> nominal, const EventSink& sink) const;
};

/// The edges of equally wide bins, given one value in each filled bin. `values` rise, and `place`
/// is their position in a bin: 0 at the lower edge and 1 at the upper. Nothing if no such bins
/// exist.
std::optional<std::vector<double>> even_edges(const std::vector<double>& values, double place);

/// Whether the text starts as CAIN's PRINT LUMINOSITY does, with bins of equal width.
bool is_cain(std::string_view head);
/// Reads CAIN's table dL/dE1dE2. Of several tables it takes the one of e-e+, and warns. Throws
/// FileError.
BinnedLuminosity read_cain(LineReader lines);

/// Whether the file starts as HDF5 does.
bool is_hdf5(const std::string& path);
/// The last step of WarpX's DifferentialLuminosity2D, from an openPMD file. Throws FileError.
BinnedLuminosity read_openpmd(const std::string& path);

}  // namespace beamgrid
