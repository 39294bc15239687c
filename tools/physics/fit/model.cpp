#include "tools/physics/fit/model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace beamgrid::fit {
namespace {

template <class SomeModel, class Visit>
void for_parameters(SomeModel& model, const Visit& visit) {
  for (auto& component : model.components) visit(component.log_weight);
  for (const Beam side : both_beams) {
    auto& beam = model.beam[side];
    for (auto& profile : beam.profiles) std::for_each(profile.begin(), profile.end(), visit);
    if (beam.spread.fitted)
      std::for_each(beam.spread.theta.begin(), beam.spread.theta.end(), visit);
  }
}

/// ∫ density (factor - 1)^power over a tabulated spread.
double moment(const Spread& spread, int power) {
  double sum = 0;
  for (std::size_t i = 0; i + 1 < spread.factor.size(); ++i) {
    for_gauss_nodes(0, 1, [&](double share, double weight) {
      const double factor = std::lerp(spread.factor[i], spread.factor[i + 1], share);
      sum += weight * (spread.factor[i + 1] - spread.factor[i]) * std::pow(factor - 1, power) *
             std::lerp(spread.density[i], spread.density[i + 1], share);
    });
  }
  return sum;
}

}  // namespace

void Shape::values(double t, std::span<double> g) const {
  if (spline) return spline->values(t, g);
  const double omy = t * t * t;
  g[0] = omy;
  if (form == PaperForm::circular) g[1] = std::sqrt(omy);
  if (form == PaperForm::ilc500) g[1] = omy * std::sqrt(omy);
  if (form == PaperForm::clic3000) g[1] = std::pow(std::max(1 - omy, 1e-30), -1.5);
}

std::vector<double> Shape::panels() const {
  // The panels crowd toward both ends of each interval, where a profile may fall steeply. The
  // paper's forms have no knots to follow the events, and need more.
  const std::vector<double> knots = spline ? spline->knots() : std::vector<double>{0, 1};
  const int parts = spline ? 12 : 96;
  std::vector<double> ends{0};
  for (std::size_t i = 0; i + 1 < knots.size(); ++i) {
    for (int k = 1; k <= parts; ++k) {
      const double share = (1 - std::cos(std::numbers::pi * k / parts)) / 2;
      ends.push_back(std::lerp(knots[i], knots[i + 1], share));
    }
  }
  return ends;
}

ProfileMoments moments_of(const Shape& shape, std::span<const double> theta) {
  ProfileMoments moments;
  std::vector<double> g(shape.size());
  const std::vector<double> ends = shape.panels();
  for (std::size_t i = 0; i + 1 < ends.size(); ++i) {
    for_gauss_nodes(ends[i], ends[i + 1], [&](double t, double dt) {
      shape.values(t, g);
      const double mass = dt * std::exp(std::inner_product(g.begin(), g.end(), theta.begin(), 0.0));
      moments.integral += mass;
      moments.mean_loss += mass * from_variable(shape.variable, t).omx();
    });
  }
  moments.mean_loss /= moments.integral;
  return moments;
}

Spread SpreadModel::spread() const {
  Spread result;
  if (theta.empty()) return result;
  if (factor.empty()) {
    result.sigma = std::exp(theta[0]);
    return result;
  }
  result.factor = factor;
  result.density.resize(factor.size());
  for (std::size_t i = 0; i < theta.size(); ++i) result.density[i + 1] = std::exp(theta[i]);
  const double integral = moment(result, 0);
  for (double& density : result.density) density /= integral;
  return result;
}

std::vector<double> Model::parameters() const {
  std::vector<double> values;
  for_parameters(*this, [&](double value) { values.push_back(value); });
  return values;
}

void Model::set_parameters(std::span<const double> values) {
  std::size_t next = 0;
  for_parameters(*this, [&](double& value) { value = values[next++]; });
}

std::size_t Model::offset(Beam side, std::size_t profile) const {
  const BeamModel& first = beam.plus;
  std::size_t start = components.size();
  if (side == Beam::minus) {
    start += first.profiles.size() * first.shape.size();
    start += first.spread.fitted ? first.spread.theta.size() : 0;
  }
  return start + profile * beam[side].shape.size();
}

double Model::total_weight() const {
  double sum = 0;
  for (const ModelComponent& component : components) sum += std::exp(component.log_weight);
  return sum;
}

double Model::mean_loss(Beam side) const {
  double sum = 0;
  for (const ModelComponent& component : components) {
    if (component.profile[side] == delta) continue;
    sum += share(component) *
           moments_of(beam[side].shape, beam[side].profiles[component.profile[side]]).mean_loss;
  }
  return sum;
}

void Model::prune(double least) {
  std::erase_if(components, [&](const ModelComponent& component) {
    return std::exp(component.log_weight) < least;
  });
  for (const Beam side : both_beams) {
    std::vector<std::vector<double>> used;
    std::vector<int> new_index(beam[side].profiles.size(), delta);
    for (ModelComponent& component : components) {
      int& profile = component.profile[side];
      if (profile == delta) continue;
      if (new_index[profile] == delta) {
        new_index[profile] = static_cast<int>(used.size());
        used.push_back(beam[side].profiles[profile]);
      }
      profile = new_index[profile];
    }
    beam[side].profiles = std::move(used);
  }
}

}  // namespace beamgrid::fit
