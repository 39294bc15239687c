#include "tools/physics/fit/minimise.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace beamgrid::fit {
namespace {

/// Real spectra take a few dozen steps.
constexpr int most_steps = 200;
/// The search ends after so many small gains in a row. One alone may be a heavily damped step.
constexpr int small_gains_to_stop = 3;
/// The damping is relative to the diagonal of H. It starts small, so that the first step is nearly
/// Newton's. It never reaches 0, since H is singular where the data leave a parameter free.
constexpr double first_damping = 0.01;
constexpr double least_damping = 1e-13;

Eigen::Map<const Eigen::VectorXd> view(const std::vector<double>& values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

/// (H + damping × diag H)⁻¹ v
Eigen::VectorXd solve(const Quadratic& at, double damping, const std::vector<double>& v) {
  const auto n = static_cast<Eigen::Index>(v.size());
  Eigen::MatrixXd damped = Eigen::Map<const Eigen::MatrixXd>(at.curvature.data(), n, n);
  damped.diagonal().array() += damping * (damped.diagonal().array() + first_damping);
  return damped.ldlt().solve(view(v));
}

}  // namespace

std::vector<double> minimise(const Objective& objective, std::vector<double> parameters,
                             double tolerance) {
  Quadratic here = objective(parameters, true);
  if (!std::isfinite(here.cost)) return parameters;
  double damping = first_damping;
  for (int step = 0, small = 0; step < most_steps && small < small_gains_to_stop; ++step) {
    const Eigen::VectorXd next = view(parameters) - solve(here, damping, here.gradient);
    const std::vector<double> trial(next.begin(), next.end());
    const double gain = here.cost - objective(trial, false).cost;
    // Marquardt's rule: less damping after a success, and more after a failure.
    damping = std::max(gain >= 0 ? damping / 3 : damping * 4, least_damping);
    if (!(gain >= 0)) continue;
    small = gain < tolerance ? small + 1 : 0;
    parameters = trial;
    here = objective(parameters, true);
  }
  return parameters;
}

double variance(const Quadratic& minimum, const std::vector<double>& slopes) {
  if (!std::isfinite(minimum.cost)) return std::nan("");
  return std::abs(view(slopes).dot(solve(minimum, least_damping, slopes)));
}

}  // namespace beamgrid::fit
