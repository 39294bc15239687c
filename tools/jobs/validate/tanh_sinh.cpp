// Tanh-sinh quadrature on (0, 1), for ends as singular as r^-0.99. Such an integral lies mostly
// where r underflows, so points and weights come as logarithms, which Boost's rule can't give.
//
// The validator alone keeps a quadrature of its own: a proof that shared the builder's rule would
// share its faults.
//
// On a piece from r₀ to r₁, r = r₀ + (r₁ - r₀)ρ with ρ = 1/(1 + exp(-π sinh τ)), and the
// trapezoidal rule runs over τ.
#include <numbers>

#include "tools/jobs/validate/direct.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {
namespace {

using std::numbers::pi;

constexpr int first_level = 3;
constexpr int last_level = 10;

double distance(Fraction from, Fraction to) {
  return half_of(from) == Half::low ? to.x() - from.x() : from.omx() - to.omx();
}

// The parts of a quadrature node that are the same on every piece.
struct Node {
  double rho;
  double omrho;
  double log_rho;
  double log_omrho;
  double log_jacobian;
};

Node node_at(double tau) {
  const double logit = pi * std::sinh(tau);
  const double odds = std::exp(-std::abs(logit));
  const double log_larger = -std::log1p(odds);
  Node node{(logit < 0 ? odds : 1) / (1 + odds), (logit < 0 ? 1 : odds) / (1 + odds),
            log_larger + std::min(logit, 0.0), log_larger - std::max(logit, 0.0), 0};
  node.log_jacobian = node.log_rho + node.log_omrho + std::log(pi * std::cosh(tau));
  return node;
}

// The node at τ = index / 2^level. The nodes of the first levels are computed once and cached.
Node node_at(int index, int level) {
  constexpr int kept_level = 5;
  constexpr int kept = 8 << kept_level;
  static const std::vector<Node> nodes = [] {
    std::vector<Node> all;
    for (int k = -kept; k <= kept; ++k) all.push_back(node_at(std::ldexp(k, -kept_level)));
    return all;
  }();
  if (level > kept_level || std::abs(index) > 8 << level) return node_at(std::ldexp(index, -level));
  return nodes[kept + index * (1 << (kept_level - level))];
}

class Piece {
 public:
  Piece(const Integrand& integrand, Fraction from, Fraction to, double tolerance)
      : from_(from),
        to_(to),
        width_(distance(from, to)),
        lowest_(-reach(from.x(), integrand.low_power, tolerance)),
        highest_(reach(to.omx(), integrand.high_power, tolerance)),
        sums_(integrand.count),
        absolute_(integrand.count) {}

  int level() const { return level_; }
  const Estimate& estimate(std::size_t k) const { return sums_[k]; }
  double absolute(std::size_t k) const { return absolute_[k]; }

  // Halves the step, and adds the points that are new.
  void refine(const Integrand& integrand) {
    const double step = std::ldexp(1.0, -++level_);
    const int stride = level_ == 0 ? 1 : 2;
    std::vector<double> terms(sums_.size());
    std::vector<double> added(sums_.size());
    for (double& sum : absolute_) sum /= 2;
    int first = static_cast<int>(std::floor(lowest_ / step));
    if (stride == 2 && first % 2 == 0) ++first;
    for (int index = first; index * step <= highest_; index += stride) {
      if (index * step < lowest_) continue;
      integrand.terms(point_at(node_at(index, level_)), terms);
      for (std::size_t k = 0; k < terms.size(); ++k) {
        added[k] += step * terms[k];
        absolute_[k] += step * std::abs(terms[k]);
      }
    }
    for (std::size_t k = 0; k < sums_.size(); ++k) {
      const double value = sums_[k].value / 2 + added[k];
      sums_[k] = {value, std::abs(value - sums_[k].value)};
    }
  }

 private:
  // The |τ| beyond which the integral holds less than a thousandth of the tolerance. `gap` is the
  // distance from this end of the piece to the singularity.
  double reach(double gap, double power, double tolerance) const {
    const double fall = std::log(1e3 / tolerance);
    constexpr double small_scales = 25;
    const double depth = gap == 0 ? fall / power + small_scales : fall + std::log1p(width_ / gap);
    return std::asinh(depth / pi);
  }

  QuadraturePoint point_at(const Node& node) const {
    const double r = from_.x() + width_ * node.rho;
    const double omr = to_.omx() + width_ * node.omrho;
    return {Fraction::from_both(r, omr), from_.x() == 0 ? log_width_ + node.log_rho : std::log(r),
            to_.omx() == 0 ? log_width_ + node.log_omrho : std::log(omr),
            log_width_ + node.log_jacobian};
  }

  Fraction from_;
  Fraction to_;
  double width_;
  double log_width_ = std::log(width_);
  double lowest_;
  double highest_;
  int level_ = -1;
  std::vector<Estimate> sums_;
  std::vector<double> absolute_;
};

}  // namespace

std::vector<Estimate> tanh_sinh(const Integrand& integrand, double tolerance) {
  std::vector<Piece> pieces;
  Fraction from = Fraction::from_x(0);
  for (const Fraction to : integrand.breaks) {
    if (!(distance(from, to) > 0 && to.omx() > 0)) continue;
    pieces.emplace_back(integrand, from, to, tolerance);
    from = to;
  }
  pieces.emplace_back(integrand, from, Fraction::from_omx(0), tolerance);
  for (Piece& piece : pieces) {
    while (piece.level() < first_level) piece.refine(integrand);
  }

  std::vector<Estimate> result(integrand.count);
  for (std::size_t k = 0; k < integrand.count; ++k) {
    double allowed = 1e-290;
    for (const Piece& piece : pieces) allowed += tolerance * piece.absolute(k);
    allowed /= static_cast<double>(pieces.size());
    for (Piece& piece : pieces) {
      while (piece.estimate(k).error > allowed && piece.level() < last_level)
        piece.refine(integrand);
    }
  }
  for (const Piece& piece : pieces) {
    for (std::size_t k = 0; k < integrand.count; ++k) result[k].add(1, piece.estimate(k));
  }
  return result;
}

}  // namespace beamgrid
