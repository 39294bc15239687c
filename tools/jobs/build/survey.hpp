// The first step of a build. Each source is integrated once, into a *survey*: polynomials of high
// degree on panels, far more accurate than the tolerance. The reader's cells of low degree are then
// fitted to the survey, with no further integral.
#pragma once

#include <functional>
#include <vector>

#include "tools/physics/collider/collider.hpp"
#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

/// Where a source is surveyed, and how well.
struct SurveyPlan {
  double x_min;
  /// Between these values of μ², the source is smooth.
  std::vector<double> mu2_edges;
  /// The tolerance of the finished table.
  double tolerance;
  /// Whether a jump is confined to the narrowest possible cell. Otherwise it is an error.
  bool jumps_allowed;
  int threads;
  /// Receives the share of the present step that is done, often and from any thread.
  std::function<void(double)> progress;
};

/// A range of μ², in which a source is one polynomial in ln μ².
struct Segment {
  Interval mu2;
  std::size_t degree;
  /// The index of its first node in the survey's list of scales.
  std::size_t first;
};

/// Takes values at a survey's scales, a column each, to values at other scales in one segment.
struct ScaleInterpolation {
  std::size_t first;
  Matrix weights;

  Matrix operator()(const Matrix& values) const {
    return values.columns_from(first, weights.rows()) * weights;
  }
};

class Survey {
 public:
  /// No interval in ln t is cut narrower.
  static constexpr double narrowest = 1e-12;

  /// Throws CheckFailed, with the place and the cause, if the source can't be resolved.
  Survey(const Source& source, const Isr& isr, const SurveyPlan& plan);

  const Source& source() const { return source_; }
  double tolerance() const { return plan_.tolerance * source_.traits.tolerance_factor; }
  double past_onset() const { return source_.traits.past_onset(plan_.mu2_edges.back()); }
  bool changes_sign() const { return changes_sign_; }
  /// At each scale, the size below which errors count as absolute.
  const std::vector<double>& floor() const { return floor_; }

  /// φ̄ at these t, which may pass 1/2: [point][scale].
  Matrix values(Half half, std::span<const double> t) const;
  /// To the scales `mu2`, which lie in `cell`.
  ScaleInterpolation interpolation(Interval cell, std::span<const double> mu2) const;
  /// Four points of each panel, as far as they lie in `range`. They crowd where φ̄ varies fast.
  std::vector<double> hard_points(Half half, Interval range) const;

  /// Throws CheckFailed: the tolerance can't be reached near `x`.
  [[noreturn]] void fail(Fraction x, double error) const;

 private:
  struct Panel {
    Half half;
    Interval t;
    /// [node][scale], and then [k][scale]
    Matrix values;
    Matrix coefficients;
    double error = 0;
    /// The error of the panel that this is a half of, and how many halvings so far gained nothing.
    double parent_error = HUGE_VAL;
    int stalls = 0;
    /// At each node, the error of an integral that has not converged.
    std::vector<double> shortfalls{};
  };

  /// The largest |φ̄| and |φ| (1-x) found so far at one scale, for x ≥ ErrorMeasure::floor_x.
  struct Sizes {
    double phi_bar = 0;
    double probability = 0;
  };

  void survey(const Isr& isr);
  std::vector<Panel> first_panels() const;
  std::vector<Panel> keep_or_halve(std::vector<Panel> panels);
  void note_sizes(const std::vector<Panel>& panels, std::span<const double> kappa_bar);
  double error(const Panel& panel) const;
  void check_integrals(const Panel& panel) const;
  double scale_of(const Panel& panel, std::size_t scale) const;
  bool raise_degrees_in_mu();

  Source source_;
  SurveyPlan plan_;
  std::vector<Segment> segments_;
  PerHalf<std::vector<Panel>> panels_;
  std::vector<Sizes> sizes_;
  std::vector<double> floor_;
  bool changes_sign_ = false;
};

}  // namespace beamgrid
