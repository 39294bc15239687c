// Exports of a grid for programs that do not link the reader, and what each format can carry.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "beamgrid/sampling.hpp"

namespace beamgrid {

struct ExportRequest {
  /// The name of one of the `exporters`.
  std::string format;
  std::string folder;
  /// identity_line() of the grid as the user named it, before any folding of its spread.
  std::string identity;
  /// An identifier for files and functions. If it is empty, the grid's name serves.
  std::string name;
  /// What collides, for a format that holds one pair.
  PerBeam<int> partons{own_lepton, own_lepton};
  /// For such a format, the scale in GeV, or each collision's own mass. The default is √s, and with
  /// the radiator the mass.
  std::optional<double> mu;
  bool mu_is_mass = false;
  /// The polarisation of each beam, in place of the grid's.
  std::optional<double> pol_plus;
  std::optional<double> pol_minus;
  /// Whether the exported code moves a point outside the grid to the edge, and does not fail.
  bool clamp = false;
  /// Whether MadGraph may run at other beam energies than the grid's.
  bool any_energy = false;
  /// Whether to export a grid of which the consumer will ignore a part.
  bool allow_loss = false;
  /// The largest interpolation error of an LHAPDF set. The default depends on the grid.
  std::optional<double> tolerance;
  int threads = 1;
  /// Receives the share of the work that is done, from any thread.
  std::function<void(double)> progress = [](double) {};
  /// Files that must not be replaced.
  std::vector<std::filesystem::path> inputs;

  PerBeam<double> polarisation(const Metadata& grid) const {
    return {pol_plus.value_or(grid.polarisation.plus), pol_minus.value_or(grid.polarisation.minus)};
  }
};

/// What a format holds of a grid.
enum class ExportContent {
  /// φ as tables, which have no place for a delta function or for the helicity densities.
  densities,
  /// The profiles, without ISR.
  beams,
};

/// What becomes of an energy spread that is not folded.
enum class ExportedSpread {
  /// The consumer will ignore it.
  lost,
  /// The export's header states it, for the consumer to apply.
  stated,
  /// The front end folds it, if folds_spread() says so.
  folded,
  /// The spread of each beam is carried, but not their correlation.
  uncorrelated,
  /// The exported code draws the beams, and sets their energies.
  drawn,
};

struct Exporter {
  std::string_view name;
  /// What the format is for, in a few words.
  std::string_view purpose;
  ExportContent content;
  ExportedSpread spread;
  bool carries_polarisation;
  /// Whether the export holds one pair of partons, which the user chooses.
  bool one_pair = false;
  /// Writes the files, and returns a summary for the user. export_grid() has by then refused, or
  /// warned of, all that the members above rule out.
  std::string (*write)(const Grid& grid, const ExportRequest& request);
};

std::span<const Exporter> exporters();

/// Whether the format needs the energy spread folded into the grid, and the grid allows that.
bool folds_spread(const std::string& format, const Metadata& metadata);

/// Returns a summary for the user. Throws ArgumentError, and writes nothing, if the format can't
/// represent the grid.
std::string export_grid(const Grid& grid, ExportRequest request);

}  // namespace beamgrid
