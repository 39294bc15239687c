#include "tools/physics/luminosity/convolution.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid::luminosity {
namespace {

using sampling::from_q;
using sampling::to_q;

constexpr double e_of_delta = 1e-100;
// The q up to which the beams' moments are tabulated.
constexpr int last_step = 60;

// Where one beam's 1-x is this many e-folds below 1-τ, the other beam's density is as good as
// linear in that 1-x.
constexpr int depth = 12;

// τ/x, for an x of at least τ.
Fraction quotient(Fraction tau, Fraction x) {
  const double rest = tau.x() / x.x();
  if (rest < 0.5) return Fraction::from_x(rest);
  return Fraction::from_omx((x.x() < 0.5 ? x.x() - tau.x() : tau.omx() - x.omx()) / x.x());
}

}  // namespace

BeamDensities::BeamDensities(const Grid& grid, const std::vector<ScaledTable>& tables, Scale scale)
    : selection_(grid, tables, scale), phi_bar_(tables.size()) {
  for (std::size_t n = 0; n < tables.size(); ++n) {
    e_.push_back(tables[n].ref ? 1 - selection_.kappa_bar()[n] : e_of_delta);
    if (!tables[n].ref) deltas_.emplace_back(n, tables[n].factor * e_of_delta);
    if (!(e_[n] > 0)) throw RangeError("at this scale, a density of the grid has no integral");
  }
}

const std::vector<double>& BeamDensities::operator()(Fraction x) {
  selection_.eval(x, phi_bar_.data());
  for (const auto& [n, value] : deltas_) phi_bar_[n] = value;
  return phi_bar_;
}

Convolution::Convolution(const Grid& grid, const PairGroup& group, Scale scale)
    : count_(group.components.size()),
      evaluate_{{grid, group.tables.plus, scale}, {grid, group.tables.minus, scale}},
      edges_(group.edges) {
  // The cells follow φ̄ alone. A high power of 1-x needs edges of its own.
  const double steepest =
      std::max(std::ranges::max(evaluate_.plus.e()), std::ranges::max(evaluate_.minus.e()));
  for (int k = -static_cast<int>(steepest); steepest > 4 && k < steepest; ++k)
    edges_.push_back(4 * k / steepest);
  edges_ = partition(edges_, group.edges.front(), group.edges.back());
  for (const Beam beam : both_beams) accumulate(beam);
}

std::vector<double> Convolution::exponents() const {
  std::vector<double> sum = evaluate_.plus.e();
  for (std::size_t n = 0; n < count_; ++n) sum[n] += evaluate_.minus.e()[n];
  return sum;
}

// The convolution is cut at x+ = x- = √τ, so that each half has one singular end. With ω = 1-τ and
// ω± = 1-x±, the half in which x+ is the larger is
//
//     L̄ = ∫dω+/(ω+ x+) φ̄+ (ω+/ω)^e+ φ̄- (ω-/ω)^(e- - 1).
//
// It is taken in the q of x+, where (ω+/ω)^e+ is a falling exponential. Gauss rules go from √τ to
// `depth` e-folds nearer to 1. The rest, which for a lepton is about half of the integral, barely
// moves x-. So it needs only the integral of φ+ from there to 1, which is found once for all τ.
void Convolution::operator()(double q_tau, std::span<Estimate> sums) {
  std::fill(sums.begin(), sums.end(), Estimate{});
  const Fraction tau = from_q(q_tau);
  const std::vector<double> points = breakpoints(tau, depth);
  for (const Beam beam : both_beams) {
    for (std::size_t k = 1; k < points.size(); ++k)
      add_interval(beam, tau, points[k - 1], points[k], sums);
    add_end(beam, tau, static_cast<std::size_t>(points.back()), sums);
  }
}

// Fills below_: for each whole number k, the integral of φ from the x whose q is k up to 1,
// divided by (1-x)^e. The integral for k is that for k + 1, times e^-e, plus the part between.
void Convolution::accumulate(Beam beam) {
  const std::vector<double>& e = evaluate_[beam].e();
  const auto last =
      std::max<std::size_t>(static_cast<std::size_t>(edges_.back()) + depth + 3, last_step);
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

// The ends of the Gauss rules, as q of the larger x. They run from √τ to a whole number, `e_folds`
// nearer to 1, and fall wherever either beam passes from one cell of its tables to the next.
std::vector<double> Convolution::breakpoints(Fraction tau, int e_folds) const {
  const double root = std::sqrt(tau.x());
  const double first = to_q(Fraction::from_both(root, tau.omx() / (1 + root)));
  const double q_tau = to_q(tau);
  std::vector<double> points;
  for (const double step : {1.0, 2.5, 5.0, 8.5, 13.0, 18.0})
    points.push_back(std::max(first, 0.0) + step);
  for (const double q : edges_) {
    if (q > q_tau) points.push_back(q < first ? to_q(quotient(tau, from_q(q))) : q);
  }
  return partition(std::move(points), first, std::ceil(std::max(first, 0.0)) + e_folds);
}

void Convolution::add_interval(Beam beam, Fraction tau, double from, double to,
                               std::span<Estimate> sums) {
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
      sums[n].value += weight * product * std::exp(e[n] * log_share + (e_other[n] - 1) * log_rest);
    }
  }
}

// Adds the part in which the larger x lies past q = k. There the other beam's factor is linear in
// 1-x, and is taken at both ends. Under the weight (1-x)^(e-1), the mean of 1-x is e/(1+e) of its
// range, and so that is the share of the end at q = k.
void Convolution::add_end(Beam beam, Fraction tau, std::size_t k, std::span<Estimate> sums) {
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

// Adds ∫dx x^N φ_n between two values of q that no step divides.
void Convolution::add_beam_moments(Beam beam, double from, double to, std::vector<double>& sums) {
  for (const sampling::GaussNode& node : sampling::gauss_nodes<8>()) {
    const Fraction x = from_q(from + node.place * (to - from));
    const double weight = node.weight * (to - from) * std::min(x.x() / x.omx(), 1.0);
    const double log_omx = std::log(x.omx());
    const std::vector<double>& phi_bar = evaluate_[beam](x);
    for (std::size_t n = 0; n < count_; ++n) {
      double term = weight * phi_bar[n] * std::exp(evaluate_[beam].e()[n] * log_omx);
      for (std::size_t N = 0; N < powers; ++N, term *= x.x()) sums[N * count_ + n] += term;
    }
  }
}

void Convolution::tabulate_beam_moments() {
  steps_ = edges_;
  for (int q = static_cast<int>(edges_.front()); q < last_step; ++q) steps_.push_back(q);
  steps_ = partition(steps_, edges_.front(), last_step);
  const double last_omx = from_q(last_step).omx();
  for (const Beam beam : both_beams) {
    std::vector<double> sums(powers * count_);
    for (std::size_t k = 0; k < sums.size(); ++k) {
      const std::size_t n = k % count_;
      sums[k] = below_[beam][last_step][n] * std::pow(last_omx, evaluate_[beam].e()[n]);
    }
    beam_moments_[beam].assign(steps_.size(), sums);
    for (std::size_t k = steps_.size() - 1; k-- > 0;) {
      add_beam_moments(beam, steps_[k], steps_[k + 1], sums);
      beam_moments_[beam][k] = sums;
    }
  }
}

// M(x) = ∫dx' x'^N φ_n from the x of this q to 1.
std::vector<double> Convolution::beam_moments(Beam beam, double q) {
  const std::size_t next = cell_of(steps_, q) + 1;
  std::vector<double> sums = beam_moments_[beam][next];
  add_beam_moments(beam, q, steps_[next], sums);
  return sums;
}

// Where both x are above √τ, the moment is the product of the beams' moments. The rest is two
// strips, in each of which one x lies between τ and √τ:
//
//     M+(√τ) M-(√τ) + ∫dx- x-^N φ-(x-) M+(τ/x-) + (+ ↔ -).
std::vector<double> Convolution::moments_above(double q_tau) {
  constexpr int e_folds = 25;
  if (steps_.empty()) tabulate_beam_moments();
  const Fraction tau = from_q(q_tau);
  const std::vector<double> points = breakpoints(tau, e_folds);
  std::vector<double> sums = beam_moments(Beam::plus, points.front());
  const std::vector<double> minus = beam_moments(Beam::minus, points.front());
  for (std::size_t k = 0; k < sums.size(); ++k) sums[k] *= minus[k];
  for (const Beam beam : both_beams) {
    const std::vector<double>& e = evaluate_[other(beam)].e();
    for (std::size_t k = 1; k < points.size(); ++k) {
      const double width = points[k] - points[k - 1];
      for (const sampling::GaussNode& node : sampling::gauss_nodes<10>()) {
        const double q = points[k - 1] + node.place * width;
        const Fraction larger = from_q(q);
        const Fraction x = quotient(tau, larger);
        const double dx = node.weight * width * x.x() * exact_part(larger) / larger.x();
        const std::vector<double> moments = beam_moments(beam, q);
        const std::vector<double>& phi_bar = evaluate_[other(beam)](x);
        for (std::size_t n = 0; n < count_; ++n) {
          double term = dx * phi_bar[n] * std::pow(x.omx(), e[n] - 1);
          for (std::size_t N = 0; N < powers; ++N, term *= x.x())
            sums[N * count_ + n] += term * moments[N * count_ + n];
        }
      }
    }
  }
  return sums;
}

}  // namespace beamgrid::luminosity
