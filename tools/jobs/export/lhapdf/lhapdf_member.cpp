#include "tools/jobs/export/lhapdf/lhapdf_member.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <optional>

#include "libgrid/internal/access.hpp"
#include "tools/physics/numerics/error_measure.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_x_knots = 4000;
constexpr std::size_t most_mu_knots = 150;
/// Where in an interval the error of a cubic peaks. Wrong slopes show off centre, and the
/// higher orders in the middle.
constexpr std::array probes{0.21, 0.5, 0.79};
constexpr double widest_step = 1;
constexpr double narrowest_step = 1e-3;
/// The share by which a step may exceed its neighbour.
constexpr double growth = 0.15;

/// For each interval, the step at which an error of third order would be `aim`.
std::vector<double> wanted_steps(const std::vector<double>& knots,
                                 const std::vector<double>& errors, double aim) {
  std::vector<double> steps(errors.size());
  for (std::size_t k = 0; k < steps.size(); ++k) {
    const double change = std::clamp(std::cbrt(aim / (errors[k] + 1e-300)), 0.3, 1.2);
    steps[k] = std::clamp((knots[k + 1] - knots[k]) * change, narrowest_step, widest_step);
  }
  for (std::size_t k = 1; k < steps.size(); ++k) {
    steps[k] = std::min(steps[k], steps[k - 1] + growth * (knots[k + 1] - knots[k - 1]) / 2);
  }
  for (std::size_t k = steps.size() - 1; k > 0; --k) {
    steps[k - 1] = std::min(steps[k - 1], steps[k] + growth * (knots[k + 1] - knots[k - 1]) / 2);
  }
  return steps;
}

/// New knots, about steps[k] apart in the interval k of the old.
std::vector<double> spaced_knots(const std::vector<double>& old, const std::vector<double>& steps,
                                 std::size_t most) {
  std::vector<double> passed{0};
  for (std::size_t k = 0; k < steps.size(); ++k) {
    passed.push_back(passed.back() + (old[k + 1] - old[k]) / steps[k]);
  }
  const double intervals = std::clamp(std::ceil(passed.back()), 3.0, static_cast<double>(most - 1));
  std::vector<double> knots;
  for (std::size_t k = 0; static_cast<double>(knots.size()) < intervals;) {
    const double next = passed.back() * static_cast<double>(knots.size()) / intervals;
    while (passed[k + 1] < next) ++k;
    knots.push_back(old[k] + (next - passed[k]) * steps[k]);
  }
  knots.push_back(old.back());
  return knots;
}

/// LHAPDF's "logcubic" between knots k and k + 1: the cubic whose slope at each knot is the mean of
/// the two secants there, or the one secant at an end. `knots` and `at` are logarithms.
double interpolate_cubic(const std::vector<double>& knots,
                         const std::function<double(std::size_t)>& value, std::size_t k,
                         double at) {
  const double h = knots[k + 1] - knots[k];
  const double a = value(k);
  const double b = value(k + 1);
  const double before = k == 0 ? b - a : (a - value(k - 1)) * h / (knots[k] - knots[k - 1]);
  const double after =
      k + 2 == knots.size() ? b - a : (value(k + 2) - b) * h / (knots[k + 2] - knots[k + 1]);
  const double t = (at - knots[k]) / h;
  return std::lerp(a, b, t) + t * (1 - t) * ((1 - t) * (before - b + a) - t * (after - b + a)) / 2;
}

/// The error of interpolation in each interval between the knots.
using IntervalErrors = std::function<std::vector<double>(const std::vector<double>& knots)>;

/// From 4 to `most` knots between `low` and `high`, on which the `errors` stay below `tolerance` if
/// they can. Their spacing varies slowly, since the cubic loses an order where it jumps.
std::vector<double> place_knots(double low, double high, std::size_t most, double tolerance,
                                const IntervalErrors& errors) {
  std::vector<double> knots = spaced_knots({low, high}, {0.25}, most);
  std::vector<double> best = knots;
  double best_error = HUGE_VAL;
  for (int round = 0; round < 14 && !(best_error <= tolerance && round > 3); ++round) {
    const std::vector<double> error = errors(knots);
    const double worst = std::max(std::ranges::max(error), tolerance);
    if (worst <= best_error) {
      best = knots;
      best_error = worst;
    }
    knots = spaced_knots(knots, wanted_steps(knots, error, tolerance * 0.6 * std::pow(0.9, round)),
                         most);
  }
  return best;
}

template <class Function>
std::vector<double> mapped(std::vector<double> values, Function function) {
  std::transform(values.begin(), values.end(), values.begin(), function);
  return values;
}

std::vector<double> logarithms(const std::vector<double>& values) {
  return mapped(values, [](double value) { return std::log(value); });
}

/// One parton's density in one component, without the component's weight, at one scale.
class DensityAtScale {
 public:
  DensityAtScale(const Grid& grid, Beam beam, int component, int parton, double mu) {
    const GridData& data = detail::Access::data(grid);
    const TableRef ref = data.density(beam, parton)->tables[component];
    const double factor = std::sqrt(data.metadata.components[component].weight);
    if (!ref || factor == 0) return;
    const Scale scale =
        Scale::from_mu2(std::clamp(mu * mu, data.metadata.mu2_min, data.metadata.mu2_max));
    value_ = [&grid, beam, component, parton, scale, factor](Fraction x) {
      const Value value = grid.value(component, beam, parton, x, scale);
      return Value{value.phi_bar / factor, value.kappa_bar};
    };
    measure_.emplace([value = value_](Fraction x) { return value(x).phi_bar; }, data.set(ref));
  }

  /// x φ at each x.
  std::vector<double> at(const std::vector<double>& xs) const {
    return mapped(
        xs, [&](double x) { return x * value_(Fraction::from_x(x)).phi(Fraction::from_x(x)); });
  }

  /// The error of `x_phi` as the value of x φ.
  double error(double x, double x_phi) const {
    const Value exact = value_(Fraction::from_x(x));
    const double phi_bar = x_phi / x * std::pow(1 - x, exact.kappa_bar);
    return measure_ ? (*measure_)(Fraction::from_x(x), phi_bar, exact.phi_bar) : 0;
  }

  /// The error in each interval between the knots `xs`, which have the `values`.
  std::vector<double> errors(const std::vector<double>& xs,
                             const std::vector<double>& values) const {
    const std::vector<double> log_x = logarithms(xs);
    std::vector<double> worst(xs.size() - 1);
    for (std::size_t k = 0; k < worst.size(); ++k) {
      for (const double share : probes) {
        const double x =
            std::clamp(std::exp(std::lerp(log_x[k], log_x[k + 1], share)), xs[k], xs[k + 1]);
        const double x_phi = interpolate_cubic(
            log_x, [&](std::size_t i) { return values[i]; }, k, std::log(x));
        worst[k] = std::max(worst[k], error(x, x_phi));
      }
    }
    return worst;
  }

 private:
  std::function<Value(Fraction)> value_ = [](Fraction) { return Value{}; };
  /// Empty where the component lacks the parton.
  std::optional<ErrorMeasure> measure_;
};

class Tabulator {
 public:
  Tabulator(const Grid& grid, Beam beam, int component)
      : grid_(grid),
        beam_(beam),
        component_(component),
        partons_(grid.metadata().partons[beam]),
        accurate_from_(lhapdf_accurate_from(grid.metadata())),
        mu_min_(std::sqrt(grid.metadata().mu2_min)),
        mu_max_(std::sqrt(grid.metadata().mu2_max)) {}

  /// The knots are placed in ln(x/(1-x)), in which a power of x or of 1-x is smooth. They are
  /// placed for the scales at these `shares` of the range in ln μ.
  std::vector<double> x_knots(double tolerance, const std::vector<double>& shares) const {
    std::vector<DensityAtScale> curves;
    for (const int parton : partons_) {
      for (const double share : shares) {
        curves.push_back(curve(parton, accurate_from_ * std::pow(mu_max_ / accurate_from_, share)));
      }
    }
    const auto errors = [&](const std::vector<double>& logits) {
      const std::vector<double> xs = x_of(logits);
      std::vector<double> worst(xs.size() - 1);
      for (const DensityAtScale& one : curves) raise(worst, one.errors(xs, one.at(xs)));
      return worst;
    };
    const double x_min = grid_.metadata().x_min;
    return x_of(place_knots(std::log(x_min / (1 - x_min)), -std::log(lhapdf_last_omx), most_x_knots,
                            tolerance, errors));
  }

  std::vector<double> mu_knots(const std::vector<double>& xs, double tolerance) const {
    std::vector<double> some_x{xs.back()};
    for (std::size_t k = 0; k < xs.size(); k += xs.size() / 60 + 1) some_x.push_back(xs[k]);
    const auto errors = [&](const std::vector<double>& log_mu2) {
      const std::vector<double> mus = mu_of(log_mu2);
      std::vector<double> found =
          mu_errors(some_x, mus, [&](const DensityAtScale& one, const auto& values) {
            double worst = 0;
            for (std::size_t k = 0; k < some_x.size(); ++k) {
              worst = std::max(worst, one.error(some_x[k], values[k]));
            }
            return worst;
          });
      // Where no error is measured, this stand-in keeps the knots at most so far apart.
      constexpr double plain_step = 0.5;
      for (std::size_t k = 0; k < found.size() && mus[k + 1] <= accurate_from_; ++k)
        found[k] = tolerance * std::pow((log_mu2[k + 1] - log_mu2[k]) / plain_step, 3);
      return found;
    };
    return mu_of(place_knots(2 * std::log(mu_min_), 2 * std::log(mu_max_), most_mu_knots, tolerance,
                             errors));
  }

  /// The largest error between the knots of both axes.
  double error(const LhapdfMember& member) const {
    return std::ranges::max(
        mu_errors(member.x, member.mu, [&](const DensityAtScale& one, const auto& values) {
          return std::ranges::max(one.errors(member.x, values));
        }));
  }

  std::vector<double> values(const LhapdfMember& member) const {
    const std::vector<int> columns = lhapdf_columns(grid_.metadata(), beam_);
    std::vector<double> all(member.x.size() * member.mu.size() * columns.size());
    for (std::size_t j = 0; j < member.mu.size(); ++j) {
      for (std::size_t p = 0; p < columns.size(); ++p) {
        const std::vector<double> column = curve(columns[p], member.mu[j]).at(member.x);
        for (std::size_t i = 0; i < column.size(); ++i) {
          all[(i * member.mu.size() + j) * columns.size() + p] = column[i];
        }
      }
    }
    return all;
  }

 private:
  using ErrorAtScale =
      std::function<double(const DensityAtScale&, const std::vector<double>& values)>;

  static void raise(std::vector<double>& worst, const std::vector<double>& errors) {
    for (std::size_t k = 0; k < worst.size(); ++k) worst[k] = std::max(worst[k], errors[k]);
  }

  DensityAtScale curve(int parton, double mu) const {
    return {grid_, beam_, component_, parton, mu};
  }

  std::vector<double> x_of(const std::vector<double>& logits) const {
    std::vector<double> xs = mapped(logits, [](double s) {
      return s < 0 ? 1 / (1 + std::exp(-s)) : 1 - 1 / (1 + std::exp(s));
    });
    xs.front() = grid_.metadata().x_min;
    xs.back() = 1 - lhapdf_last_omx;
    return xs;
  }

  std::vector<double> mu_of(const std::vector<double>& log_mu2) const {
    std::vector<double> mus = mapped(log_mu2, [](double value) { return std::exp(value / 2); });
    mus.front() = mu_min_;
    mus.back() = mu_max_;
    return mus;
  }

  /// For each interval between the knots `mus`, the largest `error` of the values at the `xs` that
  /// interpolation in μ gives.
  std::vector<double> mu_errors(const std::vector<double>& xs, const std::vector<double>& mus,
                                const ErrorAtScale& error) const {
    const std::vector<double> log_mu = logarithms(mus);
    std::vector<double> worst(mus.size() - 1);
    std::vector<double> values(xs.size());
    for (const int parton : partons_) {
      std::vector<std::vector<double>> on_knots(mus.size());
      for (std::size_t j = 0; j < mus.size(); ++j) on_knots[j] = curve(parton, mus[j]).at(xs);
      for (std::size_t k = 0; k < worst.size(); ++k) {
        if (mus[k + 1] <= accurate_from_) continue;
        const double from = std::max(log_mu[k], std::log(accurate_from_));
        for (const double share : probes) {
          const double at = std::lerp(from, log_mu[k + 1], share);
          for (std::size_t i = 0; i < xs.size(); ++i) {
            values[i] = interpolate_cubic(
                log_mu, [&](std::size_t j) { return on_knots[j][i]; }, k, at);
          }
          worst[k] = std::max(worst[k], error(curve(parton, std::exp(at)), values));
        }
      }
    }
    return worst;
  }

  const Grid& grid_;
  Beam beam_;
  int component_;
  /// The densities whose error is measured. A plain code that sums states is not among them: the
  /// interpolation is linear, so its error is within the tolerance times the sum of their sizes.
  std::vector<int> partons_;
  double accurate_from_;
  double mu_min_;
  double mu_max_;
};

}  // namespace

std::vector<int> lhapdf_columns(const Metadata& metadata, Beam beam) {
  std::vector<int> columns = metadata.partons[beam];
  for (const int parton : metadata.partons[beam]) {
    if (std::ranges::count(columns, pdg_code(parton)) == 0) columns.push_back(pdg_code(parton));
  }
  return columns;
}

double lhapdf_accurate_from(const Metadata& metadata) {
  constexpr double past_thresholds = 250;
  const double lowest = std::sqrt(metadata.mu2_min);
  if (!has_states(metadata) || metadata.mu2_max <= past_thresholds * past_thresholds) return lowest;
  return std::max(lowest, past_thresholds);
}

LhapdfMember tabulate_member(const Grid& grid, Beam beam, int component, double tolerance) {
  const Tabulator tabulator(grid, beam, component);
  LhapdfMember member;
  const auto place = [&](const std::vector<double>& shares) {
    member.x = tabulator.x_knots(0.6 * tolerance, shares);
    member.mu = tabulator.mu_knots(member.x, 0.3 * tolerance);
    member.error = tabulator.error(member);
  };
  place({0.0, 0.1, 0.5, 1.0});
  if (member.error > tolerance) {
    // A zero of a density that moves with μ needs close knots along its whole path.
    std::vector<double> shares(25);
    for (std::size_t k = 0; k < shares.size(); ++k) shares[k] = static_cast<double>(k) / 24;
    place(shares);
  }
  member.values = tabulator.values(member);
  return member;
}

}  // namespace beamgrid
