#include "tools/fit/least_squares.hpp"

#include <ceres/cost_function.h>
#include <ceres/problem.h>
#include <ceres/solver.h>
#include <glog/logging.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <optional>

namespace beamgrid::fit {
namespace {

constexpr int most_steps = 150;

using Cholesky = Eigen::LLT<Eigen::MatrixXd>;

/// With as small a ridge as rounding needs.
std::optional<Cholesky> factorise(const Quadratic& quadratic) {
  const auto n = static_cast<Eigen::Index>(quadratic.gradient.size());
  for (const double ridge : {1e-13, 1e-10, 1e-7}) {
    Eigen::MatrixXd curvature = Eigen::Map<const Eigen::MatrixXd>(quadratic.curvature.data(), n, n);
    curvature.diagonal().array() = curvature.diagonal().array() * (1 + ridge) + 1e-14;
    Cholesky cholesky(curvature);
    if (cholesky.info() == Eigen::Success && curvature.allFinite()) return cholesky;
  }
  return std::nullopt;
}

/// Ceres takes residuals, but thousands of them would cost more than all else. With JᵀJ = LLᵀ, the
/// n residuals L⁻¹Jᵀr with the Jacobian Lᵀ give the same steps. One more makes up the cost.
class CompressedResiduals : public ceres::CostFunction {
 public:
  CompressedResiduals(const Objective& objective, int n) : objective_(objective), n_(n) {
    set_num_residuals(n + 1);
    mutable_parameter_block_sizes()->push_back(n);
  }

  bool Evaluate(double const* const* parameters, double* residuals,
                double** jacobians) const override {
    const bool derivatives = jacobians != nullptr && jacobians[0] != nullptr;
    const Quadratic quadratic =
        objective_.evaluate({parameters[0], parameters[0] + n_}, derivatives);
    if (!std::isfinite(quadratic.cost)) return false;
    Eigen::Map<Eigen::VectorXd> r(residuals, n_);
    r.setZero();
    if (derivatives) {
      const std::optional<Cholesky> cholesky = factorise(quadratic);
      if (!cholesky) return false;
      r = cholesky->matrixL().solve(
          Eigen::Map<const Eigen::VectorXd>(quadratic.gradient.data(), n_));
      // Ceres stores rows, so these columns are the rows of Lᵀ.
      Eigen::Map<Eigen::MatrixXd> transposed(jacobians[0], n_, n_ + 1);
      transposed.leftCols(n_) = cholesky->matrixL();
      transposed.col(n_).setZero();
      // Far from the minimum a full step may promise more than the whole cost: shorten it.
      const double excess = r.norm() / std::sqrt(2 * quadratic.cost);
      if (excess > 1) {
        r /= excess;
        transposed *= excess;
      }
    }
    residuals[n_] = std::sqrt(std::max(0.0, 2 * quadratic.cost - r.squaredNorm()));
    return r.allFinite();
  }

 private:
  const Objective& objective_;
  int n_;
};

class StopWhenFlat : public ceres::IterationCallback {
 public:
  explicit StopWhenFlat(double enough) : enough_(enough) {}

  ceres::CallbackReturnType operator()(const ceres::IterationSummary& summary) override {
    constexpr std::size_t span = 3;
    if (summary.step_is_successful) costs_.push_back(summary.cost);
    const bool flat = costs_.size() > span && *(costs_.end() - 1 - span) - costs_.back() < enough_;
    return flat ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
  }

 private:
  double enough_;
  std::vector<double> costs_;
};

}  // namespace

void minimise(const Objective& objective, std::vector<double>& parameters, double enough) {
  FLAGS_minloglevel = google::GLOG_FATAL;
  CompressedResiduals residuals(objective, static_cast<int>(parameters.size()));
  ceres::Problem::Options ownership;
  ownership.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ceres::Problem problem(ownership);
  problem.AddResidualBlock(&residuals, nullptr, parameters.data());

  StopWhenFlat stop(enough);
  ceres::Solver::Options options;
  options.linear_solver_type = ceres::DENSE_NORMAL_CHOLESKY;
  options.logging_type = ceres::SILENT;
  options.max_num_iterations = most_steps;
  options.initial_trust_region_radius = 100;
  options.function_tolerance = 1e-13;
  options.parameter_tolerance = 1e-12;
  options.callbacks.push_back(&stop);
  // A failure leaves the parameters as they were, and the goodness of fit then tells.
  ceres::Solver::Summary summary;
  ceres::Solve(options, &problem, &summary);
}

std::vector<double> covariance(const Objective& objective, const std::vector<double>& parameters) {
  const auto n = static_cast<Eigen::Index>(parameters.size());
  std::vector<double> inverse(parameters.size() * parameters.size(), std::nan(""));
  const Quadratic quadratic = objective.evaluate(parameters, true);
  if (!std::isfinite(quadratic.cost)) return inverse;
  if (const std::optional<Cholesky> cholesky = factorise(quadratic)) {
    Eigen::Map<Eigen::MatrixXd>(inverse.data(), n, n) =
        cholesky->solve(Eigen::MatrixXd::Identity(n, n));
  }
  return inverse;
}

}  // namespace beamgrid::fit
