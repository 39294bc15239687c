// What changed between two grids, and its report.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/grid/identity.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

struct ChangedLine {
  /// True for a line that only the second text has, and false for one that only the first has.
  bool added = false;
  /// The line's number in the text that has it, from 1.
  std::size_t number = 0;
  std::string text;
};

/// LF and CRLF count as equal. The list is the shortest possible, unless thousands of lines differ.
std::vector<ChangedLine> changed_lines(std::string_view first, std::string_view second);

struct ChangedField {
  std::string key;
  std::string a;
  std::string b;
};

/// The metadata that differ, other than the cards. A component that only one grid has shows only in
/// the count of "components".
std::vector<ChangedField> changed_fields(const GridData& a, const GridData& b);

/// A difference between two grids, and the table and point at which it was found.
struct Change {
  double size = 0;
  int component = 0;
  Beam beam = Beam::plus;
  int parton = 0;
  Fraction x = Fraction::from_x(1);
  double mu2 = 0;
  /// The value in each grid.
  double a = 0;
  double b = 0;
  /// Whether the table is that of Δφ.
  bool helicity = false;
};

struct ValueDiff {
  /// The range that both grids cover.
  double x_min = 0;
  double mu2_min = 0;
  double mu2_max = 0;
  /// The error of b's φ̄, with a's taken as exact. A density that one grid lacks has changed by 1.
  /// For a φ that is δ(1-x), the value compared is its factor √w.
  Change phi_bar{};
  /// The absolute change of κ̄, in densities that both hold.
  Change kappa_bar{};
  /// The largest change of φ̄, after each table's change is divided by the ratio of its parton's
  /// tolerance to the grid's. That ratio is 1, except for the antilepton.
  double weighted = 0;
};

/// Overlays the cells of the two grids, samples each of the resulting cells, and refines around the
/// largest change. Returns nothing if the grids' ranges of μ do not overlap.
std::optional<ValueDiff> diff_values(const Grid& a, const Grid& b, int threads);

struct GridDiff {
  std::vector<ChangedLine> card;
  std::vector<ChangedField> metadata;
  std::optional<ValueDiff> values;
  double tolerance = 0;
  /// Whether `tolerance` is the default, the sum of the grids' tolerances. The antilepton then gets
  /// its wider tolerance.
  bool own_tolerance = false;
  /// identity_members() of each grid.
  Json a{};
  Json b{};

  /// Whether the grids share a range, and φ̄ and κ̄ agree there within the tolerance.
  bool passed() const;
};

/// The tolerance defaults to the sum of the grids' tolerances, within which two grids of the same
/// card agree.
GridDiff diff_grids(const Grid& a, const Grid& b, std::optional<double> tolerance, int threads);

/// The text cuts long lists and lines short. The JSON has them whole.
std::string to_text(const GridDiff& diff);
std::string to_json(const GridDiff& diff);

}  // namespace beamgrid
