#include "tools/physics/fit/likelihood.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "tools/physics/fit/marginal.hpp"

namespace beamgrid::fit {
namespace {

/// Added to the expected count of every cell. Without it, one stray event where the model expects
/// none would make the cost infinite.
constexpr double background = 1e-7;

/// exp(q y^(-3/2)) has no integral for q > 0, and a card limits the spread.
bool allowed(const BeamModel& beam) {
  if (!(rms(beam.spread.spread()) <= widest_spread)) return false;
  if (beam.shape.spline || beam.shape.form != PaperForm::clic3000) return true;
  return std::all_of(beam.profiles.begin(), beam.profiles.end(),
                     [](const std::vector<double>& theta) { return theta[1] <= 0; });
}

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// One component's term slopes_ia × other_j, for the consecutive parameters a from `start` on. They
/// act on the beam `side`, whose bins i counts.
struct Block {
  Index start;
  Beam side;
  MatrixXd slopes;
  VectorXd other;
};

MatrixXd columns_of(const std::vector<double>& values, std::size_t rows) {
  return Eigen::Map<const MatrixXd>(values.data(), static_cast<Index>(rows),
                                    static_cast<Index>(values.size() / rows));
}

std::vector<Block> blocks_of(const Model& model,
                             const PerBeam<std::vector<BinProbabilities>>& binned, double events) {
  std::vector<Block> blocks;
  for (std::size_t n = 0; n < model.components.size(); ++n) {
    const ModelComponent& component = model.components[n];
    for (const Beam side : both_beams) {
      const Beam far = side == Beam::minus ? Beam::plus : Beam::minus;
      const BinProbabilities& own = of_profile(binned[side], component.profile[side]);
      const auto& partner = of_profile(binned[far], component.profile[far]).probability;
      const VectorXd other =
          events * std::exp(component.log_weight) * columns_of(partner, partner.size());
      const auto add = [&](std::size_t start, const std::vector<double>& slopes) {
        blocks.push_back(
            {static_cast<Index>(start), side, columns_of(slopes, own.probability.size()), other});
      };
      if (side == Beam::minus) add(n, own.probability);
      if (!own.by_profile.empty()) add(model.offset(side, component.profile[side]), own.by_profile);
      if (!own.by_spread.empty()) {
        add(model.offset(side, model.beam[side].profiles.size()), own.by_spread);
      }
    }
  }
  return blocks;
}

/// The gradient and the Fisher information of the half deviance, for counts n_ij with means μ_ij:
///
///     g_a = Σ_ij (1 - n_ij/μ_ij) ∂_a μ_ij,      H_ab = Σ_ij ∂_a μ_ij ∂_b μ_ij / μ_ij.
///
/// A component adds N w p_i q_j to μ_ij, where p and q are the probabilities of the two beams'
/// bins. A parameter changes only one of the two, so ∂_a μ_ij is a sum of terms slopes_ia ×
/// other_j. The sums over i and j then become products of matrices, and no ∂_a μ_ij is ever stored.
void add_information(const Model& model, const PerBeam<std::vector<BinProbabilities>>& binned,
                     double events, const std::vector<double>& n, const std::vector<double>& mu,
                     Quadratic& sum) {
  // 1/μ and 1 - n/μ. Each is kept twice, so that either beam's bins can be the rows.
  PerBeam<MatrixXd> inverse;
  PerBeam<MatrixXd> excess;
  const std::size_t rows = binned.plus.back().probability.size();
  inverse.plus = columns_of(mu, rows).cwiseInverse();
  excess.plus = 1 - columns_of(n, rows).array() * inverse.plus.array();
  inverse.minus = inverse.plus.transpose();
  excess.minus = excess.plus.transpose();

  const auto size = static_cast<Index>(model.parameters().size());
  sum.gradient.assign(size, 0);
  sum.curvature.assign(size * size, 0);
  Eigen::Map<VectorXd> gradient(sum.gradient.data(), size);
  Eigen::Map<MatrixXd> curvature(sum.curvature.data(), size, size);
  const std::vector<Block> blocks = blocks_of(model, binned, events);
  for (auto a = blocks.begin(); a != blocks.end(); ++a) {
    const VectorXd pull = excess[a->side] * a->other;
    gradient.segment(a->start, a->slopes.cols()) += a->slopes.transpose() * pull;
    for (auto b = a; b != blocks.end(); ++b) {
      MatrixXd right;
      if (a->side == b->side) {
        const VectorXd weight = inverse[a->side] * a->other.cwiseProduct(b->other);
        right = weight.asDiagonal() * b->slopes;
      } else {
        const MatrixXd scaled = a->other.asDiagonal() * b->slopes;
        right = inverse[a->side] * scaled;
        right.array().colwise() *= b->other.array();
      }
      const MatrixXd product = a->slopes.transpose() * right;
      curvature.block(a->start, b->start, product.rows(), product.cols()) += product;
      if (b == a) continue;
      curvature.block(b->start, a->start, product.cols(), product.rows()) += product.transpose();
    }
  }
}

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

/// By Levenberg-Marquardt, until a few steps in a row each gain less than `tolerance`. A failure
/// leaves the best point so far, and the test of goodness then reports it.
std::vector<double> minimise(const Likelihood& likelihood, std::vector<double> parameters,
                             double tolerance) {
  Quadratic here = likelihood.evaluate(parameters, true);
  if (!std::isfinite(here.cost)) return parameters;
  double damping = first_damping;
  for (int step = 0, small = 0; step < most_steps && small < small_gains_to_stop; ++step) {
    const Eigen::VectorXd next = view(parameters) - solve(here, damping, here.gradient);
    const std::vector<double> trial(next.begin(), next.end());
    const double gain = here.cost - likelihood.evaluate(trial, false).cost;
    // Marquardt's rule: less damping after a success, and more after a failure.
    damping = std::max(gain >= 0 ? damping / 3 : damping * 4, least_damping);
    if (!(gain >= 0)) continue;
    small = gain < tolerance ? small + 1 : 0;
    parameters = trial;
    here = likelihood.evaluate(parameters, true);
  }
  return parameters;
}

}  // namespace

double half_deviance(double n, double mu) {
  mu += background;
  return mu - n + (n > 0 ? n * std::log(n / mu) : 0);
}

Likelihood::Likelihood(Model model, const Histogram& data)
    : start_(std::move(model)),
      data_(data),
      response_{BeamResponse(start_.beam.plus, data.edges.plus, sub_bins),
                BeamResponse(start_.beam.minus, data.edges.minus, sub_bins)},
      penalties_(penalties(start_)) {}

Quadratic Likelihood::evaluate(const std::vector<double>& parameters, bool derivatives) const {
  Model model = start_;
  model.set_parameters(parameters);
  Quadratic sum;
  if (!allowed(model.beam.plus) || !allowed(model.beam.minus)) return {HUGE_VAL, {}, {}};
  const PerBeam<std::vector<BinProbabilities>> binned{
      response_.plus.probabilities(model.beam.plus, derivatives),
      response_.minus.probabilities(model.beam.minus, derivatives)};
  const double events = data_.total();
  std::vector<double> mu = expected_counts(model, binned, events);
  for (std::size_t i = 0; i < mu.size(); ++i) sum.cost += half_deviance(data_.counts[i], mu[i]);
  if (!std::isfinite(sum.cost)) return sum;
  if (derivatives) {
    for (double& value : mu) value += background;
    add_information(model, binned, events, data_.counts, mu, sum);
  }
  for (const Penalty& penalty : penalties_) {
    const double r = std::inner_product(penalty.slopes.begin(), penalty.slopes.end(),
                                        &parameters[penalty.start], 0.0);
    sum.cost += r * r / 2;
    for (std::size_t i = 0; i < penalty.slopes.size() && derivatives; ++i) {
      sum.gradient[penalty.start + i] += r * penalty.slopes[i];
      double* row = &sum.curvature[(penalty.start + i) * parameters.size() + penalty.start];
      for (const double slope : penalty.slopes) *row++ += penalty.slopes[i] * slope;
    }
  }
  return sum;
}

Model Likelihood::maximum() const {
  // The search stops when its steps gain less than this in ln L. The paper's parameters are printed
  // with their errors, so they need a close maximum. A spline's maximum need only be close compared
  // with the gains by which selection.cpp chooses between models.
  const double tolerance = start_.beam.plus.shape.spline ? 0.01 + 2e-7 * data_.total() : 1e-3;
  Model best = start_;
  best.set_parameters(minimise(*this, start_.parameters(), tolerance));
  return best;
}

Uncertainty::Uncertainty(const Model& model, const Histogram& data)
    : model_(model), minimum_(Likelihood(model, data).evaluate(model.parameters(), true)) {}

Estimate Uncertainty::of(const std::function<double(const Model&)>& quantity) const {
  const double value = quantity(model_);
  std::vector<double> parameters = model_.parameters();
  const std::size_t n = parameters.size();
  std::vector<double> slopes(n);
  Model moved = model_;
  for (std::size_t i = 0; i < n; ++i) {
    // The step is negative, since the only limit on a parameter is an upper one.
    constexpr double relative_step = 1e-6;
    const double step = -relative_step * (1 + std::abs(parameters[i]));
    const double kept = parameters[i];
    parameters[i] += step;
    moved.set_parameters(parameters);
    parameters[i] = kept;
    slopes[i] = (quantity(moved) - value) / step;
  }
  if (!std::isfinite(minimum_.cost)) return {value, std::nan("")};
  // The variance is gᵀ H⁻¹ g, for the quantity's gradient g and the Fisher information H.
  return {value, std::sqrt(std::abs(view(slopes).dot(solve(minimum_, least_damping, slopes))))};
}

}  // namespace beamgrid::fit
