// Pairs each table of a grid with what its card says that it should hold.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "beamgrid/grid.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/collider/collider.hpp"

namespace beamgrid {

/// A place in which a grid uses a table.
struct Use {
  Beam beam = Beam::plus;
  /// A PDG code, or 0 for a profile.
  int parton = 0;
  /// -1 for a bare density.
  int component = -1;
  /// None for a profile.
  std::optional<Kind> kind;

  bool helicity() const { return kind && kind_info(*kind).helicity; }
  std::string describe() const;
};

/// One table under test.
struct Subject {
  /// For a table of Δφ, the grid that gives Δφ.
  Grid grid;
  TableRef ref;
  Source source;
  /// Never empty.
  std::vector<Use> uses;

  const TableSet& set() const;
};

/// What a use gives, divided by the card's √w. Densities come from the public reader, so that the
/// tuned kernels and the stored weights are under test too.
Value stored_value(const Collider& collider, const Subject& subject, const Use& use, Fraction x,
                   Scale scale);

/// Throws CheckFailed if the grid's beams, components or partons are not those of its card.
std::vector<Subject> subjects_of(const Grid& grid, const Collider& collider);

}  // namespace beamgrid
