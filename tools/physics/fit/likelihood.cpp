#include "tools/physics/fit/likelihood.hpp"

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

}  // namespace

double half_deviance(double n, double mu) {
  mu += background;
  return mu - n + (n > 0 ? n * std::log(n / mu) : 0);
}

double half_deviance(const Histogram& observed, const Histogram& expected) {
  double sum = 0;
  for (std::size_t i = 0; i < observed.counts.size(); ++i) {
    sum += half_deviance(observed.counts[i], expected.counts[i]);
  }
  return sum;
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
  // with their errors, so they need a close maximum. A spline's need only be close compared with
  // the gains by which selection.cpp chooses between models.
  const double tolerance = start_.beam.plus.shape.spline ? 0.01 + 2e-7 * data_.total() : 1e-3;
  Model best = start_;
  best.set_parameters(
      minimise(std::bind_front(&Likelihood::evaluate, this), start_.parameters(), tolerance));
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
    // Downward, since the only limit on a parameter is an upper one.
    constexpr double relative_step = 1e-6;
    const double step = -relative_step * (1 + std::abs(parameters[i]));
    const double kept = parameters[i];
    parameters[i] += step;
    moved.set_parameters(parameters);
    parameters[i] = kept;
    slopes[i] = (quantity(moved) - value) / step;
  }
  return {value, std::sqrt(variance(minimum_, slopes))};
}

}  // namespace beamgrid::fit
