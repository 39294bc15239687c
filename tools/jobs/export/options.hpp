// What every exporter is told, and what each says of its grid.
#pragma once

#include <filesystem>
#include <string>

#include "beamgrid/metadata.hpp"

namespace beamgrid {

struct ExportOptions {
  /// An identifier, for files and functions.
  std::string name;
  /// Whether a point outside the grid is moved to its edge. Otherwise it is an error.
  bool clamp = false;
  /// Whether MadGraph may run at other beam energies than the grid's.
  bool any_energy = false;
};

/// Whether the densities belong to the grid's beam energies. Those of ISR alone serve at any.
bool needs_its_energy(const Metadata& metadata);
bool has_spread(const Metadata& metadata);
bool is_polarised(const Metadata& metadata);

/// The energies that a generator must be given, in a sentence or two that end their line.
std::string state_energies(const Metadata& metadata);

/// The absolute path. Throws ArgumentError if MadGraph's cards and makefiles can't name it.
std::string path_for_madgraph(const std::filesystem::path& path);

/// Where an export comes from and what it holds, in a few lines for the top of a file.
std::string provenance(const Metadata& metadata);

}  // namespace beamgrid
