// What every exporter is told, and what each says of its grid.
#pragma once

#include <filesystem>
#include <string>

#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {

struct ExportOptions {
  /// An identifier, for files and functions.
  std::string name;
  /// Whether a point outside the grid is moved to its edge. Otherwise it is an error.
  bool clamp = false;
  /// Whether MadGraph may run at other beam energies than the grid's.
  bool any_energy = false;
};

/// The energies that a generator must be given, in a sentence or two that end their line.
std::string state_energies(const Metadata& metadata);

/// The absolute path. Throws ArgumentError if MadGraph's cards and makefiles can't name it.
std::string path_for_madgraph(const std::filesystem::path& path);

/// Where an export comes from and what it holds, in a few lines for the top of a file.
std::string provenance(const Metadata& metadata);

}  // namespace beamgrid
