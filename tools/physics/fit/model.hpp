// What is fitted to one channel:
//
//     B(y+, y-) = Σ_n w_n b_n+(y+) b_n-(y-),    each y then multiplied by its beam's spread.
//
// With t = (1-y)^(1/3) for a lepton and t = y^(1/3) for a photon, a profile that is no delta is
// b(y) dy ∝ exp(Σ_j θ_j g_j(t)) dt. The factor (1-y)^(-2/3) or y^(-2/3) is in dt.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "formats/card/spline.hpp"
#include "libgrid/internal/gauss.hpp"
#include "tools/physics/fit/histogram.hpp"

namespace beamgrid::fit {

/// The paper's three f(y; p, q) = exp(p (1-y) + q g), named by g: √(1-y), (1-y)^(3/2), y^(-3/2).
enum class PaperForm { circular, ilc500, clic3000 };

/// The functions g_j(t) that a beam's profiles share: B-splines, or else those of a paper's form.
struct Shape {
  SplineVariable variable = SplineVariable::cbrt_omy;
  std::optional<SplineBasis> spline;
  PaperForm form = PaperForm::circular;

  std::size_t size() const { return spline ? spline->size() : 2; }
  void values(double t, std::span<double> g) const;
  /// The ends of intervals of t on each of which a low Gauss rule integrates a profile.
  std::vector<double> panels() const;
};

/// ∫ exp(Σ θ_j g_j) dt, and the mean of 1-y under it.
struct ProfileMoments {
  double integral = 0;
  double mean_loss = 0;
};
ProfileMoments moments_of(const Shape& shape, std::span<const double> theta);

struct SpreadModel {
  /// Empty for a Gaussian or for no spread. Otherwise the points of a tabulated shape.
  std::vector<double> factor;
  /// Empty for no spread; ln σ; or the logarithm of the density at each inner point.
  std::vector<double> theta;
  bool fitted = false;

  /// With unit integral.
  Spread spread() const;
};

struct BeamModel {
  Shape shape;
  /// The θ of each profile.
  std::vector<std::vector<double>> profiles;
  SpreadModel spread;
};

/// Stands for δ(1-y) where the index of a profile is expected.
inline constexpr int delta = -1;

struct ModelComponent {
  double log_weight = 0;
  PerBeam<int> profile{delta, delta};

  bool both_radiate() const { return profile.plus != delta && profile.minus != delta; }
};

struct Model {
  PerBeam<BeamModel> beam;
  std::vector<ModelComponent> components;

  /// What is fitted: the weights, and then for each beam its profiles and its spread.
  std::vector<double> parameters() const;
  void set_parameters(std::span<const double> values);
  /// Where a profile's θ starts among the parameters. One past the last profile is the spread.
  std::size_t offset(Beam side, std::size_t profile) const;

  bool has_spread() const {
    return !beam.plus.spread.theta.empty() || !beam.minus.spread.theta.empty();
  }
  double total_weight() const;
  double share(const ModelComponent& c) const { return std::exp(c.log_weight) / total_weight(); }
  /// The mean of 1-y, before the spread.
  double mean_loss(Beam side) const;
  /// Drops the components that are lighter than `least`, and the profiles that then go unused.
  void prune(double least);
};

/// Adds r²/2 to the cost, with r = Σ_j slope_j parameter_{start+j}.
struct Penalty {
  std::size_t start = 0;
  std::vector<double> slopes;
};

/// The weak Gaussian priors that fix the parameters which the events leave undetermined.
std::vector<Penalty> penalties(const Model& model);

/// The intervals of integration are short, so a low order is enough.
inline constexpr int gauss_order = 3;

}  // namespace beamgrid::fit
