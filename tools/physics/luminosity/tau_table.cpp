#include "tools/physics/luminosity/tau_table.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numbers>

#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"

namespace beamgrid::luminosity {
namespace {

using sampling::from_q;
using sampling::to_q;

// Where one beam's 1-x is this many e-folds below 1-τ, the other beam's density is as good as
// linear in that 1-x.
constexpr int depth = 12;

// τ/x, for an x of at least τ.
Fraction quotient(Fraction tau, Fraction x) {
  const double rest = tau.x() / x.x();
  if (rest < 0.5) return Fraction::from_x(rest);
  return Fraction::from_omx((x.x() < 0.5 ? x.x() - tau.x() : tau.omx() - x.omx()) / x.x());
}

// φ̄ and e = 1-κ̄ of one beam's components, at one scale. δ(1-x) is the limit e → 0 of
// e (1-x)^(e-1). It is taken at an e so small that no formula needs a special case for it.
class BeamDensities {
 public:
  BeamDensities(const Grid& grid, const std::vector<ScaledTable>& tables, Scale scale)
      : selection_(grid, tables, scale), phi_bar_(tables.size()) {
    for (std::size_t n = 0; n < tables.size(); ++n) {
      e_.push_back(tables[n].ref ? 1 - selection_.kappa_bar()[n] : e_of_delta);
      if (!tables[n].ref) deltas_.emplace_back(n, tables[n].factor * e_of_delta);
      if (!(e_[n] > 0)) throw RangeError("at this scale, a density of the grid has no integral");
    }
  }

  const std::vector<double>& e() const { return e_; }

  const std::vector<double>& operator()(Fraction x) {
    selection_.eval(x, phi_bar_.data());
    for (const auto& [n, value] : deltas_) phi_bar_[n] = value;
    return phi_bar_;
  }

 private:
  static constexpr double e_of_delta = 1e-100;

  Selection selection_;
  std::vector<double> e_;
  std::vector<double> phi_bar_;
  std::vector<std::pair<std::size_t, double>> deltas_;
};

// The convolution is cut at x+ = x- = √τ, so that each half has one singular end. With ω = 1-τ and
// ω± = 1-x±, the half in which x+ is the larger is
//
//     L̄ = ∫dω+/(ω+ x+) φ̄+ (ω+/ω)^e+ φ̄- (ω-/ω)^(e- - 1).
//
// It is taken in the q of x+, where (ω+/ω)^e+ is a falling exponential. Gauss rules go from √τ to
// `depth` e-folds nearer to 1. The rest, which for a lepton is about half of the integral, barely
// moves x-. So it needs only the integral of φ+ from there to 1, which is found once for all τ.
class Convolution {
 public:
  Convolution(const Grid& grid, const PairGroup& group, Scale scale)
      : edges_(group.edges),
        count_(group.components.size()),
        evaluate_{{grid, group.tables.plus, scale}, {grid, group.tables.minus, scale}} {
    for (const Beam beam : both_beams) accumulate(beam);
  }

  std::vector<double> exponents() const {
    std::vector<double> sum = evaluate_.plus.e();
    for (std::size_t n = 0; n < count_; ++n) sum[n] += evaluate_.minus.e()[n];
    return sum;
  }

  void operator()(double q_tau, std::span<Estimate> sums) {
    std::fill(sums.begin(), sums.end(), Estimate{});
    const Fraction tau = from_q(q_tau);
    const std::vector<double> points = breakpoints(tau);
    for (const Beam beam : both_beams) {
      for (std::size_t k = 1; k < points.size(); ++k) {
        add_interval(beam, tau, points[k - 1], points[k], sums);
      }
      add_end(beam, tau, static_cast<std::size_t>(points.back()), sums);
    }
  }

 private:
  // Fills below_: for each whole number k, the integral of φ from the x whose q is k up to 1,
  // divided by (1-x)^e. The integral for k is that for k + 1, times e^-e, plus the part between.
  void accumulate(Beam beam) {
    const std::vector<double>& e = evaluate_[beam].e();
    const auto last = static_cast<std::size_t>(edges_.back()) + depth + 3;
    std::vector<std::vector<double>>& below = below_[beam];
    below.assign(last + 1, evaluate_[beam](Fraction::from_x(1)));
    for (std::size_t n = 0; n < count_; ++n) below[last][n] /= e[n];
    for (std::size_t k = last; k-- > depth;) {
      const auto start = static_cast<double>(k);
      for (std::size_t n = 0; n < count_; ++n) below[k][n] = below[k + 1][n] * std::exp(-e[n]);
      const std::vector<double> points = partition(edges_, start, start + 1);
      for (std::size_t i = 1; i < points.size(); ++i) {
        const double width = points[i] - points[i - 1];
        for (const sampling::GaussNode& node : sampling::gauss_nodes<8>()) {
          const double q = points[i - 1] + node.place * width;
          const std::vector<double>& phi_bar = evaluate_[beam](from_q(q));
          for (std::size_t n = 0; n < count_; ++n) {
            below[k][n] += node.weight * width * phi_bar[n] * std::exp(e[n] * (start - q));
          }
        }
      }
    }
  }

  // The ends of the Gauss rules, as q of the larger x. They run from √τ to a whole number, and fall
  // wherever either beam passes from one cell of its tables to the next.
  std::vector<double> breakpoints(Fraction tau) const {
    const double root = std::sqrt(tau.x());
    const double first = to_q(Fraction::from_both(root, tau.omx() / (1 + root)));
    const double q_tau = to_q(tau);
    std::vector<double> points;
    for (const double step : {1.0, 2.5, 5.0, 8.5}) points.push_back(std::max(first, 0.0) + step);
    for (const double q : edges_) {
      if (q > q_tau) points.push_back(q < first ? to_q(quotient(tau, from_q(q))) : q);
    }
    return partition(std::move(points), first, std::ceil(std::max(first, 0.0)) + depth);
  }

  void add_interval(Beam beam, Fraction tau, double from, double to, std::span<Estimate> sums) {
    const std::vector<double>& e = evaluate_[beam].e();
    const std::vector<double>& e_other = evaluate_[other(beam)].e();
    for (const sampling::GaussNode& node : sampling::gauss_nodes<7>()) {
      const Fraction x = from_q(from + node.place * (to - from));
      const Fraction rest = quotient(tau, x);
      const double weight = node.weight * (to - from) / std::max(x.x(), x.omx());
      const double log_share = std::log(x.omx() / tau.omx());
      const double log_rest = std::log(rest.omx() / tau.omx());
      const std::vector<double>& larger = evaluate_[beam](x);
      const std::vector<double>& smaller = evaluate_[other(beam)](rest);
      for (std::size_t n = 0; n < count_; ++n) {
        const double product = larger[n] * smaller[n];
        if (product == 0) continue;
        sums[n].value +=
            weight * product * std::exp(e[n] * log_share + (e_other[n] - 1) * log_rest);
      }
    }
  }

  // Adds the part in which the larger x lies past q = k. There the other beam's factor is linear in
  // 1-x, and is taken at both ends. Under the weight (1-x)^(e-1), the mean of 1-x is e/(1+e) of its
  // range, and so that is the share of the end at q = k.
  void add_end(Beam beam, Fraction tau, std::size_t k, std::span<Estimate> sums) {
    const Fraction end = from_q(static_cast<double>(k));
    const double log_share = std::log(end.omx() / tau.omx());
    for (const bool at_end : {false, true}) {
      const Fraction x = at_end ? end : Fraction::from_x(1);
      const Fraction rest = quotient(tau, x);
      const double log_rest = std::log(rest.omx() / tau.omx());
      const std::vector<double>& smaller = evaluate_[other(beam)](rest);
      for (std::size_t n = 0; n < count_; ++n) {
        const double e = evaluate_[beam].e()[n];
        sums[n].value += (at_end ? e : 1) / (1 + e) * below_[beam][k][n] * smaller[n] / x.x() *
                         std::exp(e * log_share + (evaluate_[other(beam)].e()[n] - 1) * log_rest);
      }
    }
  }

  const std::vector<double>& edges_;
  std::size_t count_;
  PerBeam<BeamDensities> evaluate_;
  /// [k][component]
  PerBeam<std::vector<std::vector<double>>> below_;
};

// Where a column is below a millionth of its largest value, its error is measured against that
// floor, as is the grid's own.
std::vector<double> floors_of(const Piecewise::Function& convolution, std::size_t count) {
  std::vector<double> floors(count, 1e-290);
  std::vector<Estimate> values(count);
  for (const double q : {-4.0, -2.0, 0.0, 1.5, 3.0, 5.0, 8.0, 12.0, 18.0}) {
    convolution(q, values);
    for (std::size_t n = 0; n < count; ++n) {
      floors[n] = std::max(floors[n], 1e-6 * std::fabs(values[n].value));
    }
  }
  return floors;
}

// Fits L̄, and fills the exponent e of each column.
Piecewise regular_part(const Grid& grid, const PairGroup& group, const std::vector<Scale>& scales,
                       double tau_min, std::vector<double>& exponents) {
  std::vector<Convolution> convolutions;
  for (const Scale scale : scales) {
    std::ranges::copy(convolutions.emplace_back(grid, group, scale).exponents(),
                      std::back_inserter(exponents));
  }
  const Piecewise::Function convolution = [&](double q, std::span<Estimate> sums) {
    const std::size_t count = group.components.size();
    for (std::size_t k = 0; k < scales.size(); ++k)
      convolutions[k](q, sums.subspan(k * count, count));
  };
  // The grid's cells are narrow where the densities vary, so each first panel spans four cells.
  const std::vector<double>& cells = group.edges;
  std::vector<double> edges{0};
  for (std::size_t k = 0; k < cells.size(); k += 4) edges.push_back(cells[k]);
  // In MS-bar L̄ grows as q⁴, while its weight falls. A panel's error follows its largest value, so
  // none may span much of that growth.
  for (int q = 5; q < cells.back(); q *= 2) edges.push_back(q);
  const double first = std::max(cells.front(), to_q(Fraction::from_x(tau_min)));
  // The tables jump between their cells by as much as their error, and no panel can fit that.
  const double tolerance = std::clamp(grid.metadata().accuracy, 1e-8, 1e-7);
  return {convolution,
          partition(edges, first, cells.back()),
          {.tolerance = tolerance,
           .floors = floors_of(convolution, exponents.size()),
           .most_splits = 300,
           .kinks = cells}};
}

}  // namespace

TauTable::TauTable(const Grid& grid, const PairGroup& group, const std::vector<Scale>& scales,
                   double tau_min)
    : regular_(regular_part(grid, group, scales, tau_min, exponents_)) {
  const std::vector<Estimate> first = regular_at(edges().front());
  const std::vector<Estimate> above = regular_at(edges().front() + 1);
  for (std::size_t n = 0; n < first.size(); ++n) {
    const double ratio = above[n].value / first[n].value;
    slopes_.push_back(ratio > 0 ? std::clamp(std::log(ratio), -2.0, 2.0) : 0);
  }
}

std::vector<Estimate> TauTable::regular_at(double q) const {
  std::vector<Estimate> columns(exponents_.size());
  regular_.evaluate(regular_.panel_of(q), q, columns);
  return columns;
}

std::vector<Estimate> TauTable::scaled(Fraction tau) const {
  const double q = to_q(tau);
  const double below = std::min(q - edges().front(), 0.0);
  const double log_omtau = std::log(tau.omx());
  std::vector<Estimate> columns = regular_at(q);
  for (std::size_t n = 0; n < columns.size(); ++n) {
    const double factor = std::exp(exponents_[n] * log_omtau + slopes_[n] * below);
    columns[n] = {factor * columns[n].value, factor * columns[n].error};
  }
  return columns;
}

// In q the integrand is L̄ (1-τ)^e, a falling exponential. Past the last point L̄ is constant, and
// ∫dτ (1-τ)^(e-1) is (1-τ)^e / e.
std::vector<TauTable::End> TauTable::end(double width) const {
  const double first = to_q(from_log(-width));
  std::vector<double> points = edges();
  for (int k = 1; k * k < 700; ++k) points.push_back(first + k * k);
  points = partition(points, first, std::max(edges().back(), first + 36));
  std::vector<End> ends(exponents_.size());
  const auto add = [&](double q, const auto& weight) {
    const std::vector<Estimate> values = regular_at(q);
    const double omtau = from_q(q).omx();
    for (std::size_t n = 0; n < ends.size(); ++n) {
      const double e = exponents_[n];
      const double factor = weight(e) * std::exp(-e * (q + std::numbers::ln2));
      ends[n].integral.add(factor, values[n]);
      ends[n].first_moment += factor * values[n].value * omtau;
    }
  };
  for (std::size_t k = 1; k < points.size(); ++k) {
    const double step = points[k] - points[k - 1];
    for (const sampling::GaussNode& node : sampling::gauss_nodes<12>())
      add(points[k - 1] + node.place * step, [&](double) { return node.weight * step; });
  }
  add(points.back(), [](double e) { return 1 / e; });
  return ends;
}

}  // namespace beamgrid::luminosity
