#include "tools/jobs/build/survey.hpp"

#include <fmt/format.h>

#include <atomic>

#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/collider/convolution.hpp"
#include "tools/physics/numerics/error_measure.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/gauss_kronrod.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t panel_degree = 20;
constexpr std::size_t most_survey_halvings = 1500;
constexpr int most_stalls = 4;
constexpr double floor_over_probability = 1e-3;
constexpr double survey_margin = 20;
constexpr int most_rounds_in_mu = 4;

// A survey aims well below the tolerance. Its error is estimated from its last coefficients, and
// that estimate is a few times too low at a kink, and unreliable while the coefficients are large.
double target_for(double tolerance) {
  return std::min(tolerance, 1e-6) / survey_margin;
}

// A first guess at the degree in ln μ², from the rate at which the Chebyshev coefficients of the
// densities are seen to fall on a range of this width. raise_degrees_in_mu() corrects it.
std::size_t degree_in_mu(Interval mu2, double target) {
  const double digits = -std::log10(target);
  const double digits_a_degree = std::log10(160 / std::min(mu2.width(), 20.0));
  return static_cast<std::size_t>(std::ceil(digits / digits_a_degree)) + 1;
}

}  // namespace

Survey::Survey(const Source& source, const Isr& isr, const SurveyPlan& plan)
    : source_(source), plan_(plan) {
  for (int round = 0; round < most_rounds_in_mu; ++round) {
    survey(isr);
    if (!raise_degrees_in_mu()) return;
  }
  throw CheckFailed(
      fmt::format("{}: the tolerance {:g} can't be reached: φ̄ is not smooth enough in μ",
                  source_.describe(), tolerance()));
}

void Survey::survey(const Isr& isr) {
  const double target = target_for(tolerance());
  std::vector<double> mu2;
  for (std::size_t k = 0; k + 1 < plan_.mu2_edges.size(); ++k) {
    const Interval range{plan_.mu2_edges[k], plan_.mu2_edges[k + 1]};
    if (segments_.size() == k) {
      const std::size_t known = source_.traits.degree_in_mu;
      segments_.push_back(
          {range, known > 0 || !source_.radiated ? known : degree_in_mu(range, target), 0});
    }
    segments_[k].first = mu2.size();
    for (const double v : lobatto_nodes(segments_[k].degree)) mu2.push_back(range.at(v));
  }
  const Convolution convolution(source_, isr, mu2, target / 10);
  const std::vector<double> nodes = lobatto_nodes(panel_degree);
  const Matrix transform = chebyshev_transform(panel_degree);

  panels_ = {};
  sizes_.assign(mu2.size(), {});
  floor_.assign(mu2.size(), 0);
  std::size_t halvings = 0;
  std::vector<Panel> pending = first_panels();
  // How many panels will be halved is not known, so the share only tends to 1.
  const auto first_integrals = static_cast<double>(pending.size() * nodes.size());
  std::atomic<std::size_t> integrals = 0;
  while (!pending.empty()) {
    for (Panel& panel : pending) {
      panel.values = Matrix(nodes.size(), mu2.size());
      panel.shortfalls.resize(nodes.size());
    }
    parallel_for(pending.size() * nodes.size(), plan_.threads, [&](std::size_t index) {
      Panel& panel = pending[index / nodes.size()];
      const std::size_t node = index % nodes.size();
      panel.shortfalls[node] = convolution.phi_bar(fraction_at(panel.half, panel.t.at(nodes[node])),
                                                   panel.values.row(node));
      plan_.progress(std::tanh(static_cast<double>(++integrals) / first_integrals));
    });
    note_sizes(pending, convolution.kappa_bar());

    for (Panel& panel : pending) {
      panel.coefficients = transform * panel.values;
      panel.error = error(panel);
    }
    pending = keep_or_halve(std::move(pending));
    halvings += pending.size() / 2;
    if (halvings > most_survey_halvings) {
      fail(fraction_at(pending.back().half, pending.back().t.a), pending.back().parent_error);
    }
  }
  for (const Half half : both_halves) {
    std::sort(panels_[half].begin(), panels_[half].end(),
              [](const Panel& p, const Panel& q) { return p.t.a < q.t.a; });
  }
}

// Keeps the panels that meet the target, and returns the halves of the others, in pairs. If halving
// improves neither half (a stall), the error is rounding noise, since a kink would spoil only one
// half. After a few stalls a panel is kept if its error is below tolerance/survey_margin. Otherwise
// the build fails.
std::vector<Survey::Panel> Survey::keep_or_halve(std::vector<Panel> panels) {
  const double target = target_for(tolerance());
  const auto no_gain = [&](const Panel& p) {
    return p.error > std::max(target, p.parent_error / 8);
  };
  for (std::size_t k = 0; k + 1 < panels.size(); k += 2) {
    if (!no_gain(panels[k]) || !no_gain(panels[k + 1])) continue;
    ++panels[k].stalls;
    ++panels[k + 1].stalls;
  }

  std::vector<Panel> halves;
  for (Panel& panel : panels) {
    const bool too_narrow = panel.t.width() < narrowest;
    const bool stuck = too_narrow || panel.stalls >= most_stalls;
    if (panel.error <= (stuck ? tolerance() / survey_margin : target) ||
        (too_narrow && plan_.jumps_allowed)) {
      check_integrals(panel);
      panels_[panel.half].push_back(std::move(panel));
      continue;
    }
    const double middle = panel.t.at(0);
    if (stuck) fail(fraction_at(panel.half, middle), panel.error);
    for (const Interval t : {Interval{panel.t.a, middle}, Interval{middle, panel.t.b}}) {
      halves.push_back({panel.half, t, {}, {}, 0, panel.error, panel.stalls});
    }
  }
  return halves;
}

// Γ is close to δ(1-z), so φ̄ has the peaks and edges of the profile f at the same places. The
// first panels are graded towards those.
std::vector<Survey::Panel> Survey::first_panels() const {
  std::vector<Panel> panels;
  for (const Half half : both_halves) {
    const double lowest = half == Half::low ? plan_.x_min : smallest_omx;
    std::vector<double> marks;
    if (source_.profile != nullptr) {
      for (const Fraction y : source_.profile->landmarks()) {
        if (half_of(y) == half) marks.push_back(std::log(exact_part(y)));
      }
    }
    const std::vector<double> logs = graded_edges(std::log(lowest), std::log(0.5), marks, 1, 1.5);
    double a = lowest;
    for (std::size_t k = 1; k < logs.size(); ++k) {
      const double b = k + 1 == logs.size() ? 0.5 : std::exp(logs[k]);
      if (b > a) panels.push_back({half, {a, b}, {}, {}});
      a = std::max(a, b);
    }
  }
  return panels;
}

void Survey::note_sizes(const std::vector<Panel>& panels, std::span<const double> kappa_bar) {
  const std::vector<double> nodes = lobatto_nodes(panel_degree);
  for (const Panel& panel : panels) {
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      const Fraction x = fraction_at(panel.half, panel.t.at(nodes[node]));
      for (std::size_t scale = 0; scale < floor_.size(); ++scale) {
        const double value = panel.values(node, scale);
        if (!std::isfinite(value)) {
          throw CheckFailed(fmt::format("{}: φ̄ overflows at {}", source_.describe(), describe(x)));
        }
        changes_sign_ = changes_sign_ || value < 0;
        if (x.x() < ErrorMeasure::floor_x) continue;
        Sizes& sizes = sizes_[scale];
        sizes.phi_bar = std::max(sizes.phi_bar, std::abs(value));
        sizes.probability =
            std::max(sizes.probability, std::abs(value) * std::pow(x.omx(), 1 - kappa_bar[scale]));
      }
    }
  }
  // Below the floor, errors count as absolute. The floor is half of the validator's, because the
  // validator may find a smaller largest |φ̄| than the survey. With a steep f and a large κ, most
  // of the probability lies where φ̄ is below that floor. So the floor is also kept well below the
  // largest |φ| (1-x), which is the probability in one e-fold of 1-x.
  for (std::size_t scale = 0; scale < floor_.size(); ++scale) {
    const double floor = std::min(ErrorMeasure::floor_share / 2 * sizes_[scale].phi_bar,
                                  floor_over_probability * sizes_[scale].probability);
    floor_[scale] = std::max(floor, ErrorMeasure::least_floor / 2);
  }
}

// The size by which this panel's errors are divided: its smallest |φ̄|, or the floor. Next to a
// root it is the |φ̄| a factor of two away in t, estimated from the slope.
double Survey::scale_of(const Panel& panel, std::size_t scale) const {
  static const std::vector<double> nodes = lobatto_nodes(panel_degree);
  std::size_t least = 0;
  const auto value = [&](std::size_t node) { return panel.values(node, scale); };
  for (std::size_t node = 1; node <= panel_degree; ++node) {
    if (std::abs(value(node)) < std::abs(value(least))) least = node;
  }
  const double size = std::max(std::abs(value(least)), floor_[scale]);
  if (!changes_sign_) return size;
  const std::size_t from = std::max<std::size_t>(least, 1) - 1;
  const std::size_t to = std::min(least + 1, panel_degree);
  const double width = panel.t.width();
  const double slope = std::abs(value(to) - value(from)) / ((nodes[to] - nodes[from]) * width / 2);
  const double near_root = slope * std::min(width, 0.7) / 2;
  bool crosses = false;
  for (std::size_t node = from; node < to; ++node)
    crosses = crosses || value(node) * value(node + 1) < 0;
  return crosses ? std::max(near_root, floor_[scale]) : std::max(near_root, size);
}

double Survey::error(const Panel& panel) const {
  double worst = 0;
  for (std::size_t scale = 0; scale < floor_.size(); ++scale) {
    double tail = 0;
    for (std::size_t k = panel_degree - 2; k <= panel_degree; ++k)
      tail += std::abs(panel.coefficients(k, scale));
    worst = std::max(worst, tail / scale_of(panel, scale));
  }
  return worst;
}

// A quadrature that has not converged can err in the same way at every node, and so give a smooth
// panel that is wrong. Its own error estimate must therefore meet the tolerance too.
void Survey::check_integrals(const Panel& panel) const {
  for (std::size_t node = 0; node <= panel_degree; ++node) {
    if (panel.shortfalls[node] == 0) continue;
    double size = 0;
    for (std::size_t scale = 0; scale < floor_.size(); ++scale) {
      size = std::max({size, std::abs(panel.values(node, scale)), scale_of(panel, scale)});
    }
    if (panel.shortfalls[node] <= tolerance() * size) continue;
    const double t = panel.t.at(lobatto_nodes(panel_degree)[node]);
    fail(fraction_at(panel.half, t), panel.shortfalls[node] / size);
  }
}

// Raises the degree in μ where the last coefficient is too large. Returns whether it did.
bool Survey::raise_degrees_in_mu() {
  bool raised = false;
  for (Segment& segment : segments_) {
    if (segment.degree == 0) continue;
    const Matrix last =
        chebyshev_transform(segment.degree).rows_from(segment.degree, 1).transposed();
    double worst = 0;
    for (const Half half : both_halves) {
      for (const Panel& panel : panels_[half]) {
        const Matrix values = panel.values.columns_from(segment.first, segment.degree + 1);
        const Matrix tail = values * last;
        for (std::size_t node = 0; node <= panel_degree; ++node) {
          double size = floor_[segment.first];
          for (const double value : values.row(node)) size = std::max(size, std::abs(value));
          worst = std::max(worst, std::abs(tail(node, 0)) / size);
        }
      }
    }
    if (worst <= target_for(tolerance())) continue;
    segment.degree += segment.degree / 2 + 1;
    raised = true;
  }
  return raised;
}

Matrix Survey::values(Half half, std::span<const double> t) const {
  Matrix result(t.size(), floor_.size());
  for (std::size_t point = 0; point < t.size(); ++point) {
    const bool beyond = t[point] > 0.5;
    const std::vector<Panel>& panels =
        panels_[beyond == (half == Half::low) ? Half::high : Half::low];
    const double at = std::max(beyond ? 1 - t[point] : t[point], panels.front().t.a);
    const Panel& panel = *std::partition_point(panels.begin(), panels.end() - 1,
                                               [at](const Panel& p) { return p.t.b <= at; });
    const std::array u{panel.t.coordinate(at)};
    const Matrix row = chebyshev_values(u, panel_degree) * panel.coefficients;
    std::copy_n(row.row(0).begin(), result.columns(), result.row(point).begin());
  }
  return result;
}

ScaleInterpolation Survey::interpolation(Interval cell, std::span<const double> mu2) const {
  const Segment& segment =
      *std::partition_point(segments_.begin(), segments_.end() - 1,
                            [&](const Segment& s) { return s.mu2.b <= cell.at(0); });
  std::vector<double> v;
  for (const double scale : mu2) v.push_back(segment.mu2.coordinate(scale));
  const Matrix weights = chebyshev_values(v, segment.degree) * chebyshev_transform(segment.degree);
  return {segment.first, weights.transposed()};
}

std::vector<double> Survey::hard_points(Half half, Interval range) const {
  std::vector<double> points;
  for (const Panel& panel : panels_[half]) {
    if (panel.t.b <= range.a || panel.t.a >= range.b) continue;
    for (const double u : {-1.0, -0.5, 0.0, 0.5}) {
      const double t = panel.t.at(u);
      if (t > range.a && t < range.b) points.push_back(t);
    }
  }
  return points;
}

void Survey::fail(Fraction x, double error) const {
  std::string cause =
      "φ̄ is too steep or too noisy there for double precision. Ask for a larger tolerance, or make "
      "f smoother";
  if (source_.profile != nullptr) {
    for (const Fraction y : source_.profile->jumps()) {
      if (half_of(y) != half_of(x) || std::abs(exact_part(y) / exact_part(x) - 1) > 1e-3) continue;
      cause = "f jumps there, and no polynomial follows φ̄ across a jump. Smooth it, with tanh say";
    }
  }
  const std::string aim =
      error < tolerance() ? fmt::format(" and must fall below {:.1e}", tolerance() / survey_margin)
                          : "";
  throw CheckFailed(fmt::format(
      "{}: the tolerance {:g} can't be reached near {}, where the error stays at {:.1e}{}: {}",
      source_.describe(), tolerance(), describe(x), error, aim, cause));
}

}  // namespace beamgrid
