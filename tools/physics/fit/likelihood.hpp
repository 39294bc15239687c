// The Poisson likelihood of binned events, and its maximum.
#pragma once

#include <functional>
#include <vector>

#include "tools/physics/fit/response.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid::fit {

/// The number of parts of each bin over which a profile is integrated and smeared.
inline constexpr int sub_bins = 4;

/// A cost to second order. It is not finite where the parameters are not allowed.
struct Quadratic {
  double cost = 0;
  std::vector<double> gradient;
  /// Symmetric, and stored whole.
  std::vector<double> curvature;
};

/// Σ μ - n + n ln(n/μ), for n observed and μ expected: -ln L, from the best that any model can do.
double half_deviance(double n, double mu);

/// The half deviance, and the penalties. Its curvature is the Fisher information.
class Likelihood {
 public:
  Likelihood(Model model, const Histogram& data);

  Quadratic evaluate(const std::vector<double>& parameters, bool derivatives) const;
  /// The cost at the parameters that the constructor was given.
  double cost() const { return evaluate(start_.parameters(), false).cost; }
  Model maximum() const;

 private:
  Model start_;
  const Histogram& data_;
  PerBeam<BeamResponse> response_;
  std::vector<Penalty> penalties_;
};

/// The errors of whatever follows from a fitted model, by the delta method.
class Uncertainty {
 public:
  Uncertainty(const Model& model, const Histogram& data);

  Estimate of(const std::function<double(const Model&)>& quantity) const;

 private:
  Model model_;
  Quadratic minimum_;
};

}  // namespace beamgrid::fit
