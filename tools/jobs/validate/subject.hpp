// The tables under test. Each table of a grid is paired with the function that its card defines,
// and is checked at probe points and by sum rules.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "beamgrid/grid.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/collider/collider.hpp"

namespace beamgrid {

/// One use of a table in a grid. A table is stored once, and may serve several beams and
/// components.
struct Use {
  Beam beam = Beam::plus;
  /// A PDG code, or 0 for a profile.
  int parton = 0;
  /// -1 for an ISR density Γ, which belongs to no component.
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

/// The grid's value for one use of a table, divided by the card's √w. Densities come from the
/// public reader, so that the vectorised kernels and the stored weights are under test too.
Value stored_value(const Collider& collider, const Subject& subject, const Use& use, Fraction x,
                   Scale scale);

/// Throws CheckFailed if the grid's beams, components or partons are not those of its card.
std::vector<Subject> subjects_of(const Grid& grid, const Collider& collider);

/// One x, and the scales at which a table is compared there.
struct Probe {
  Fraction x;
  std::vector<double> mu2;
};

/// The probes of a table: the four corners of every cell and one point inside it, so that no wrong
/// coefficient escapes; x = 1; the `landmarks` of the table's profile, since a kink has its largest
/// error there; and `random` further points, uniform in x, in ln x, and in ln(1-x) down to 1e-16
/// and to 1e-300.
std::vector<Probe> probes_for(const TableSet& set, std::span<const Fraction> landmarks,
                              std::size_t random, std::uint64_t seed);

/// The relative errors of ∫φ dx and ∫xφ dx over the table's range, against the moments of its
/// profile and its ISR. Each is the worst of three scales.
std::array<double, 2> sum_rule_errors(const Collider& collider, const Subject& subject,
                                      double integration_tolerance);

}  // namespace beamgrid
