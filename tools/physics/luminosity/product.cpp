#include "tools/physics/luminosity/product.hpp"

#include <algorithm>
#include <numbers>

#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/fraction.hpp"
#include "libgrid/internal/gauss.hpp"

namespace beamgrid::luminosity {
namespace {

// The relative error of the integrals from which the luminosity was tabulated.
constexpr double convolution_error = 1e-9;

// The integral, for each component n, of the luminosity against a cross section:
//
//     ∫dτ L_n(τ) σ(τs) = ∫ dτ/(1-τ) (1-τ)^e L̄_n(τ) σ(τs).
//
// It is taken in q, which is ln 2τ below τ = 1/2 and -ln 2(1-τ) above. There the singular factor
// (1-τ)^e becomes a falling exponential. The range is cut at the panel edges of both L̄ and σ, and
// each piece gets a Gauss rule.
class Product {
 public:
  Product(const LuminosityPart& luminosity, const Piecewise& sigma, double lambda_s)
      : luminosity_(luminosity),
        sigma_(sigma),
        lambda_s_(lambda_s),
        first_(luminosity.regular.edges().front()),
        last_(luminosity.regular.edges().back()),
        values_(luminosity.exponents.size()),
        integrals_(values_.size()) {}

  std::vector<Integral> integrate() {
    if (lambda_s_ <= sigma_.edges().front()) return integrals_;
    find_slopes();
    const std::vector<double> points = breakpoints();
    for (std::size_t k = 1; k < points.size(); ++k) add_stretch(points[k - 1], points[k]);
    // Past the last point L̄ and σ are constant, and ∫dτ (1-τ)^(e-1) is (1-τ)^e / e.
    luminosity_.regular.evaluate(luminosity_.regular.panel_of(last_), last_, values_);
    const Estimate sigma = sigma_(sigma_.panel_of(std::nextafter(lambda_s_, -1e300)), lambda_s_);
    for (std::size_t n = 0; n < values_.size(); ++n) {
      const double e = luminosity_.exponents[n];
      add(n, std::exp(-e * (points.back() + std::numbers::ln2)) / e, sigma, false);
    }
    return integrals_;
  }

 private:
  double q_of(double lambda) const { return sampling::to_q(from_log(lambda - lambda_s_)); }

  // Below the grid's x_min, L̄ is continued as a power of τ. Its exponent is that of the first
  // e-fold above x_min.
  void find_slopes() {
    const Piecewise& regular = luminosity_.regular;
    std::vector<Estimate> above = values_;
    regular.evaluate(0, first_, values_);
    regular.evaluate(regular.panel_of(first_ + 1), first_ + 1, above);
    for (std::size_t n = 0; n < values_.size(); ++n) {
      const double ratio = above[n].value / values_[n].value;
      slopes_.push_back(ratio > 0 ? std::clamp(std::log(ratio), -2.0, 2.0) : 0);
    }
  }

  std::vector<double> breakpoints() const {
    std::vector<double> points = luminosity_.regular.edges();
    // Steps of 1/2 reach to q = 45. Beyond that, τ is 1 to rounding, so σ is constant, and only the
    // small exponents e still contribute: steps of 20 are enough.
    constexpr int short_steps = 90;
    const double start = q_of(sigma_.edges().front());
    for (auto k = static_cast<int>(2 * std::min(start, 0.0)); k < short_steps + 40; ++k) {
      points.push_back(k < short_steps ? k / 2.0 : short_steps / 2.0 + 20 * (k - short_steps));
    }
    return partition(std::move(points), start, std::max(last_, 60.0));
  }

  // Integrates over a range of q that lies in one panel of the luminosity, and in any number of
  // σ's.
  void add_stretch(double from, double to) {
    const std::vector<double>& edges = sigma_.edges();
    const std::size_t panel = luminosity_.regular.panel_of((from + to) / 2);
    const auto count_below = [&](double q) -> std::size_t {
      const auto below = [&](double lambda) { return lambda < lambda_s_ && q_of(lambda) <= q; };
      return std::partition_point(edges.begin(), edges.end() - 1, below) - edges.begin() - 1;
    };
    const std::size_t first = count_below(from);
    const std::size_t last = count_below(to);
    const auto add_panel = [&](std::size_t k) {
      add_interval(k == first ? from : q_of(edges[k]), k == last ? to : q_of(edges[k + 1]), panel,
                   k);
    };
    if (sigma_.runs() == nullptr || last < first + Piecewise::short_run) {
      for (std::size_t k = first; k <= last; ++k) add_panel(k);
      return;
    }
    add_panel(first);
    add_panel(last);
    sigma_.runs()->cover(first + 1, last, (edges[last] - edges[first + 1]) / 2, add_panel,
                         [&](Estimate weight, double lambda) {
                           const Fraction tau = from_log(lambda - lambda_s_);
                           add_node(sampling::to_q(tau), tau, tau.x() / tau.omx(), weight, panel);
                         });
  }

  void add_interval(double from, double to, std::size_t panel, std::size_t sigma_panel) {
    for (const sampling::GaussNode& node : sampling::gauss_nodes<12>()) {
      const double q = from + node.place * (to - from);
      const Fraction tau = sampling::from_q(q);
      add_node(q, tau, node.weight * (to - from) * std::min(tau.x() / tau.omx(), 1.0),
               sigma_(sigma_panel, lambda_s_ + log_of(tau)), panel);
    }
  }

  // Adds one quadrature node to all components. Its `weight` is its share of the measure dτ/(1-τ).
  void add_node(double q, Fraction tau, double weight, Estimate sigma, std::size_t panel) {
    luminosity_.regular.evaluate(panel, q, values_);
    const double log_omtau = std::log(tau.omx());
    const bool continued = q < first_;
    for (std::size_t n = 0; n < values_.size(); ++n) {
      const double exponent =
          luminosity_.exponents[n] * log_omtau + (continued ? slopes_[n] * (q - first_) : 0);
      add(n, weight * std::exp(exponent), sigma, continued);
    }
  }

  void add(std::size_t n, double weight, Estimate sigma, bool continued) {
    const Estimate l = values_[n];
    const double term = l.value * sigma.value;
    Integral& integral = integrals_[n];
    integral.sum.add(
        weight, {term, l.error * std::fabs(sigma.value) + std::fabs(l.value) * sigma.error +
                           (continued ? continued_error : convolution_error) * std::fabs(term)});
    integral.size += weight * std::fabs(term);
    integral.sigma_error += weight * std::fabs(l.value) * sigma.error;
    if (continued) integral.continued += weight * std::fabs(term);
  }

  const LuminosityPart& luminosity_;
  const Piecewise& sigma_;
  double lambda_s_;
  double first_;
  double last_;
  std::vector<Estimate> values_;
  /// d ln L̄/dq at the first edge.
  std::vector<double> slopes_;
  std::vector<Integral> integrals_;
};

}  // namespace

std::vector<Integral> integrate(const Luminosity& luminosity, const Piecewise& sigma,
                                double lambda_s) {
  std::vector<Integral> integrals(luminosity.components);
  for (const LuminosityPart& part : luminosity.parts) {
    const std::vector<Integral> terms = Product(part, sigma, lambda_s).integrate();
    for (std::size_t k = 0; k < terms.size(); ++k) integrals[part.components[k]] = terms[k];
  }
  return integrals;
}

}  // namespace beamgrid::luminosity
