#include "tools/physics/luminosity/tau_luminosity.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::luminosity {
namespace {

using sampling::from_q;
using sampling::to_q;

// Where 1-x is this many e-folds below 1-τ, the other beam's density is as good as linear in it.
constexpr int depth = 12;

// τ/x, for an x of at least τ.
Fraction quotient(Fraction tau, Fraction x) {
  const double rest = tau.x() / x.x();
  if (rest < 0.5) return Fraction::from_x(rest);
  return Fraction::from_omx((x.x() < 0.5 ? x.x() - tau.x() : tau.omx() - x.omx()) / x.x());
}

// φ̄ and e = 1-κ̄ of one beam's terms, at one scale. δ(1-x) is the limit e → 0 of e (1-x)^(e-1). It
// is taken at an e so small that no formula needs a case for it.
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
  Convolution(const Grid& grid, const TermGroup& group, Scale scale)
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
  // divided by (1-x)^e. Each is the one after it, scaled by one e-fold, plus the stretch between.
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

// Where a term is below a millionth of its largest value, its error is measured against that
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

LuminosityPart tabulate_part(const Grid& grid, const TermGroup& group,
                             const std::vector<Scale>& scales, double tau_min) {
  std::vector<Convolution> convolutions;
  std::vector<double> exponents;
  for (const Scale scale : scales) {
    std::ranges::copy(convolutions.emplace_back(grid, group, scale).exponents(),
                      std::back_inserter(exponents));
  }
  const Piecewise::Function convolution = [&](double q, std::span<Estimate> sums) {
    const std::size_t count = group.components.size();
    for (std::size_t k = 0; k < scales.size(); ++k)
      convolutions[k](q, sums.subspan(k * count, count));
  };
  // Narrow cells mark where the densities vary, so the first panels take a few of them each.
  const std::vector<double>& cells = group.edges;
  std::vector<double> edges{0};
  for (std::size_t k = 0; k < cells.size(); k += 4) edges.push_back(cells[k]);
  // In MS-bar L̄ grows as q⁴, while its weight falls. A panel's error follows its largest value, so
  // none may span much of that growth.
  for (int q = 5; q < cells.back(); q *= 2) edges.push_back(q);
  const double first = std::max(cells.front(), to_q(Fraction::from_x(std::min(tau_min, 0.5))));
  // The tables jump between their cells by as much as their error, and no panel can fit that.
  const double tolerance = std::clamp(grid.metadata().accuracy, 1e-8, 1e-7);
  return {group.components,
          Piecewise(convolution, partition(edges, first, cells.back()),
                    {.tolerance = tolerance,
                     .floors = floors_of(convolution, exponents.size()),
                     .most_splits = 300,
                     .kinks = cells}),
          std::move(exponents)};
}

Luminosity tabulate_stacked(const Terms& terms, std::vector<Scale> scales, double tau_min) {
  if (!terms.has_isr) scales = {Scale::from_mu2(terms.grid.metadata().mu2_min)};
  Luminosity luminosity{terms.components, {}};
  for (const TermGroup& group : terms.groups) {
    luminosity.parts.push_back(tabulate_part(terms.grid, group, scales, tau_min));
  }
  return luminosity;
}

}  // namespace

double Luminosity::scaled(Fraction tau) const {
  const double q = to_q(tau);
  double sum = 0;
  for (const LuminosityPart& part : parts) {
    std::vector<Estimate> columns(part.exponents.size());
    part.regular.evaluate(part.regular.panel_of(q), q, columns);
    for (std::size_t n = 0; n < columns.size(); ++n) {
      sum += columns[n].value * std::pow(tau.omx(), part.exponents[n]);
    }
  }
  return sum;
}

Luminosity tabulate_luminosity(const Terms& terms, Scale scale, double tau_min) {
  return tabulate_stacked(terms, {scale}, tau_min);
}

LuminosityOfScale::LuminosityOfScale(const Terms& terms, const std::vector<double>& scales,
                                     double tau_min, int threads)
    : windows_(windows_for(terms.grid, terms.has_isr ? scales : std::vector{1.0})),
      stacked_(windows_.size()) {
  parallel_for(windows_.size(), threads, [&](std::size_t k) {
    std::vector<Scale> nodes;
    std::ranges::transform(windows_[k].nodes, std::back_inserter(nodes), Scale::from_mu);
    stacked_[k] = tabulate_stacked(terms, nodes, tau_min);
  });
}

Luminosity LuminosityOfScale::at(double mu) const {
  const std::size_t index = window_of(windows_, mu);
  std::vector<double> weights(windows_[index].nodes.size());
  for (std::size_t k = 0; k < weights.size(); ++k) weights[k] = windows_[index].weight(k, mu);
  Luminosity luminosity{stacked_[index].components, {}};
  for (const LuminosityPart& part : stacked_[index].parts) {
    const std::size_t count = part.components.size();
    std::vector<double> exponents(count);
    for (std::size_t k = 0; k < part.exponents.size(); ++k)
      exponents[k % count] += weights[k / count] * part.exponents[k];
    luminosity.parts.push_back({part.components, part.regular.combined(weights), exponents});
  }
  return luminosity;
}

}  // namespace beamgrid::luminosity
