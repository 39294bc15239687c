// Which tables a grid has, which of them share their cells, and how those cells are filled.
#pragma once

#include <vector>

#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/build/survey.hpp"

namespace beamgrid {

struct PlannedSet {
  std::vector<Source> sources;
  /// Whether the set holds the bare profiles, which sampling needs, or else densities.
  bool profiles = false;

  /// The index of the source's table, or -1.
  int find(const Source& source) const;
};

/// Fills the densities and profiles of `data` with references into the sets that it returns.
std::vector<PlannedSet> lay_out(const Collider& collider, GridData& data);

/// The terms with i + j ≤ degree, or with j = 0 alone. Products of two high powers are negligible,
/// and leaving them out saves a third of a value's time and memory.
std::vector<Term> triangle_terms(std::size_t degree, bool depends_on_mu);

/// Fits the polynomial of one table in one cell to the table's survey, and measures its error.
class CellFit {
 public:
  struct Result {
    /// Chebyshev coefficients [i][j], for each cell in μ².
    std::vector<Matrix> chebyshev;
    /// The largest error found, by the measure of tools/physics/numerics/error_measure.hpp.
    double error = 0;
  };

  CellFit(const Survey& survey, std::size_t degree, const std::vector<double>& mu2_edges);

  const Survey& survey() const { return *survey_; }
  Result fit(Half half, Interval cell) const;
  /// The error that the degree in μ² alone leaves in a cell of μ², however narrow the cells in t.
  double error_in_mu(std::size_t mu2_cell) const;
  /// The coefficients of `terms`.
  std::vector<double> powers(const Matrix& chebyshev, const std::vector<Term>& terms) const;

 private:
  /// A survey at some values of t, and at half and twice them if it changes sign: [point][scale].
  struct Samples {
    Matrix at;
    Matrix below;
    Matrix above;
  };

  Samples sample(Half half, const std::vector<double>& t) const;
  std::vector<double> sizes_past_onset(const Samples& samples) const;
  double largest_error(const Samples& samples, std::size_t mu2_cell, const Matrix& exact,
                       const Matrix& fitted) const;

  const Survey* survey_;
  std::size_t degree_;
  std::vector<double> u_nodes_;
  /// [i][node in u], [node in v][j] and [j][node in v]
  Matrix project_u_;
  Matrix project_v_;
  Matrix expand_v_;
  /// For each cell in μ²: the interpolation to its nodes in v, and the floor at those.
  std::vector<ScaleInterpolation> to_nodes_;
  std::vector<Matrix> floor_;
  /// For each cell in μ², the number of its nodes below TableTraits::past_onset(). And the
  /// interpolation to that scale, with the floor there.
  std::vector<std::size_t> near_onset_;
  ScaleInterpolation to_onset_{};
  double onset_floor_ = 0;
};

/// A set of tables without their κ̄.
struct Tabulated {
  TableSet set;
  /// The largest error found, with each table's error divided by its tolerance factor.
  double accuracy = 0;
};

/// Tabulates surveys that were made to `plan` on common cells, with polynomials of this total
/// degree. Throws CheckFailed if a tolerance can't be reached.
Tabulated adaptive_cells(const std::vector<const Survey*>& surveys, const SurveyPlan& plan,
                         std::size_t degree);

/// Tabulates on the card's own nodes, with polynomials in x and ln μ² between them. The accuracy is
/// measured halfway between the nodes.
Tabulated fixed_cells(const std::vector<Source>& sources, const Isr& isr, const NodesCard& nodes,
                      int threads, const std::function<void(double share)>& progress);

}  // namespace beamgrid
