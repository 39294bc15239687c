#include "tools/physics/fit/model.hpp"
#include "libgrid/internal/spread.hpp"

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

// Each constant is the standard deviation of a prior.

/// Of the second differences of a spline's coefficients, and of a tabulated spread's logarithm.
constexpr double profile_roughness = 1;
constexpr double spread_roughness = 2;
/// Of the first differences of coefficients where a spread hides the losses. Theory has f(1) flat.
constexpr double hidden_slope = 0.15;
/// Of the log odds ratio of the two beams' radiating, where a spread hides which of them did.
/// Simulations without a spread give 0.1 to 1.
constexpr double hidden_log_odds = 0.5;
/// Of the level of a tabulated spread's logarithm, which nothing else fixes.
constexpr double spread_level = 10;

double second_difference(const std::vector<double>& c, std::size_t j) {
  return c[j] - 2 * c[j + 1] + c[j + 2];
}

/// The rows of (1 - u uᵀ) D, where D takes the second differences of a spline's coefficients, and u
/// is the unit vector along D applied to t³ = 1-y. The projection makes f = exp(p (1-y)) free of
/// cost for any p. So where the events end, a tail goes on as an exponential.
std::vector<std::vector<double>> roughness(const SplineBasis& spline) {
  const std::vector<double> cube = spline.monomial(3);
  const std::size_t count = spline.size() - 2;
  double norm = 0;
  for (std::size_t j = 0; j < count; ++j) norm += std::pow(second_difference(cube, j), 2);
  std::vector<std::vector<double>> rows(count, std::vector<double>(spline.size()));
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < count; ++j) {
      const double along = second_difference(cube, i) * second_difference(cube, j) / norm;
      const double share = ((i == j ? 1 : 0) - along) / profile_roughness;
      rows[i][j] += share;
      rows[i][j + 1] -= 2 * share;
      rows[i][j + 2] += share;
    }
  }
  return rows;
}

void add_spline(const BeamModel& beam, const SplineBasis& spline, std::size_t start,
                std::vector<Penalty>& all) {
  // A profile is normalised, so nothing else fixes the level of its coefficients.
  all.push_back({start, {1}});
  for (std::vector<double>& row : roughness(spline)) all.push_back({start, std::move(row)});
  if (beam.spread.theta.empty() || beam.shape.variable != SplineVariable::cbrt_omy) return;
  // The first three coefficients describe the losses below the first knot, which the spread hides.
  for (std::size_t j = 0; j < 2; ++j) {
    all.push_back({start + j, {1 / hidden_slope, -1 / hidden_slope}});
  }
}

/// Under a spread the events may hardly constrain p and q of f = exp(p (1-y) + q g), and f would
/// shrink to a spike at y = 1. Two priors prevent that: q g is of order one at the typical loss
/// 1-y = 1/|p|, and the p of a beam's two profiles agree to about 50%.
void add_paper(const BeamModel& beam, std::size_t start, std::vector<Penalty>& all) {
  if (beam.spread.theta.empty() || beam.profiles.empty()) return;
  constexpr double gentlest = 10;
  const double slope = std::max(std::abs(beam.profiles.front()[0]), gentlest);
  const double scale = std::pow(slope, beam.shape.form == PaperForm::ilc500 ? 1.5 : 0.5);
  for (std::size_t p = 0; p < beam.profiles.size(); ++p) {
    all.push_back({start + 2 * p + 1, {1 / scale}});
  }
  if (beam.profiles.size() == 2) all.push_back({start, {2 / slope, 0, -2 / slope}});
}

void add_tabulated(std::size_t points, std::size_t start, std::vector<Penalty>& all) {
  all.push_back({start, std::vector<double>(points, 1 / spread_level)});
  for (std::size_t j = 0; j + 2 < points; ++j) {
    all.push_back({start + j, {1 / spread_roughness, -2 / spread_roughness, 1 / spread_roughness}});
  }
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
    for (const sampling::GaussNode& node : sampling::gauss_nodes<gauss_order>()) {
      const double t = ends[i] + (ends[i + 1] - ends[i]) * node.place;
      shape.values(t, g);
      const double mass = (ends[i + 1] - ends[i]) * node.weight *
                          std::exp(std::inner_product(g.begin(), g.end(), theta.begin(), 0.0));
      moments.integral += mass;
      moments.mean_loss += mass * from_variable(shape.variable, t).omx();
    }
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
  return normalised(result);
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

std::vector<Penalty> penalties(const Model& model) {
  std::vector<Penalty> all;
  // The four components are then those of first_guess: 11, 01, 10 and 00.
  if (model.has_spread() && model.components.size() == 4 &&
      model.components[0].profile.plus == delta && model.components[0].profile.minus == delta) {
    constexpr double k = 1 / hidden_log_odds;
    all.push_back({0, {k, -k, -k, k}});
  }
  for (const Beam side : both_beams) {
    const BeamModel& beam = model.beam[side];
    for (std::size_t p = 0; p < beam.profiles.size() && beam.shape.spline; ++p) {
      add_spline(beam, *beam.shape.spline, model.offset(side, p), all);
    }
    if (!beam.shape.spline) add_paper(beam, model.offset(side, 0), all);
    if (beam.spread.fitted && !beam.spread.factor.empty()) {
      add_tabulated(beam.spread.theta.size(), model.offset(side, beam.profiles.size()), all);
    }
  }
  return all;
}

}  // namespace beamgrid::fit
