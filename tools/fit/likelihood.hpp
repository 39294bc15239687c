// The Poisson likelihood of binned events, and its maximum.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "tools/fit/least_squares.hpp"
#include "tools/fit/prior.hpp"
#include "tools/fit/response.hpp"

namespace beamgrid::fit {

/// The cells into which the fit cuts each of its bins.
inline constexpr int fit_cuts = 4;

struct Estimate {
  double value = 0;
  /// One standard deviation.
  double error = 0;
};

/// Σ μ - n + n ln(n/μ), for n observed and μ expected: -ln L, from the best that any model can do.
double half_deviance(const Histogram& observed, const Histogram& expected);

/// The half deviance, and the penalties. Its curvature is the Fisher information.
class Likelihood : public Objective {
 public:
  /// Bins in a far tail are wide, so the events' own `mean_loss` can be given as a further datum.
  Likelihood(Model model, const Histogram& data, PerBeam<std::optional<Estimate>> mean_loss = {});

  Quadratic evaluate(const std::vector<double>& parameters, bool derivatives) const override;
  /// That of the model as it was given.
  double cost() const { return evaluate(start_.parameters(), false).cost; }
  /// The model at the maximum, found to about `enough` in ln L.
  Model maximum(double enough) const;

 private:
  void add_mean_loss(const Model& model, Beam side, const Estimate& datum, Quadratic& sum) const;

  Model start_;
  const Histogram& data_;
  PerBeam<std::optional<Estimate>> mean_loss_;
  PerBeam<BeamResponse> response_;
  std::vector<Penalty> penalties_;
};

/// The errors of whatever follows from a fitted model.
class Uncertainty {
 public:
  Uncertainty(const Model& model, const Histogram& data);

  Estimate of(const std::function<double(const Model&)>& quantity) const;

 private:
  Model model_;
  std::vector<double> covariance_;
};

}  // namespace beamgrid::fit
