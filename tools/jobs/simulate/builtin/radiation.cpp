#include "tools/jobs/simulate/builtin/radiation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace beamgrid::simulate::builtin {
namespace {

struct Synchrotron {
  /// K_{2/3}(z).
  double k = 0;
  /// ∫_z^∞ K_{1/3}.
  double tail = 0;
};

/// From K_ν(z) = ∫_0^∞ dt exp(-z cosh t) cosh νt, by the trapezoidal rule.
Synchrotron synchrotron_functions(double z) {
  constexpr double dt = 0.25;
  Synchrotron sum;
  for (int n = 0; z * (std::cosh(n * dt) - 1) < 20; ++n) {
    const double t = n * dt;
    const double weight = (n == 0 ? dt / 2 : dt) * std::exp(-z * std::cosh(t));
    sum.k += weight * std::cosh(2 * t / 3);
    sum.tail += weight * std::cosh(t / 3) / std::cosh(t);
  }
  return sum;
}

/// The classical spectrum is dN/dq ∝ q² (2 K_{2/3} - ∫K_{1/3}) at z = q³. This is its inverse
/// distribution, at even steps of e = -ln(the share of the photons above q), so that the hard tail
/// is as accurate as the rest.
class ClassicalSpectrum {
 public:
  struct Node {
    double q = 0;
    /// ∫K_{1/3} over K_{2/3}.
    double ratio = 0;
  };

  ClassicalSpectrum() {
    constexpr std::size_t cells = 1500;
    constexpr double dq = 3.0 / cells;
    std::vector<double> above(cells + 1);
    for (std::size_t n = cells; n-- > 0;) {
      const double q = (static_cast<double>(n) + 0.5) * dq;
      const Synchrotron f = synchrotron_functions(q * q * q);
      above[n] = above[n + 1] + q * q * (2 * f.k - f.tail);
    }
    std::size_t n = 0;
    for (std::size_t i = 1; i < nodes_.size(); ++i) {
      const double wanted = above[0] * std::exp(-static_cast<double>(i) / nodes_a_unit);
      while (above[n + 1] > wanted) ++n;
      const double q = dq * (static_cast<double>(n) +
                             std::log(above[n] / wanted) / std::log(above[n] / above[n + 1]));
      const Synchrotron f = synchrotron_functions(q * q * q);
      nodes_[i] = {q, f.tail / f.k};
    }
  }

  Node draw(Uniform& random) const {
    const double place = nodes_a_unit * std::min(-std::log(random()), largest_e - 1e-9);
    const auto i = static_cast<std::size_t>(place);
    const double share = place - static_cast<double>(i);
    return {nodes_[i].q + share * (nodes_[i + 1].q - nodes_[i].q),
            nodes_[i].ratio + share * (nodes_[i + 1].ratio - nodes_[i].ratio)};
  }

 private:
  static constexpr std::size_t nodes_a_unit = 32;
  static constexpr std::size_t largest_e = 20;

  std::array<Node, nodes_a_unit * largest_e + 1> nodes_{};
};

}  // namespace

// With z = 2v/(3Υ(1-v)), the photons of a step number
//
//     dN/dv = α Δs/(√3 π ƛ_e γ) [(1 - v + 1/(1-v)) K_{2/3}(z) - ∫_z^∞ K_{1/3}].
//
// As a function of z that is the classical spectrum, which has v = 0, times a factor below 1.
double try_emission(double upsilon, Uniform& random) {
  static const ClassicalSpectrum classical;
  const auto [q, ratio] = classical.draw(random);
  const double odds = 1.5 * upsilon * q * q * q;
  const double kept = 1 / (1 + odds);
  return random() * (2 - ratio) < kept * (kept * kept + 1 - kept * ratio) ? odds * kept : 0;
}

// With z = 2/(3χ v(1-v)), a photon converts in a step with the probability
//
//     dP/dv = α γθ/(√3 π χ) [(v/(1-v) + (1-v)/v) K_{2/3}(z) + ∫_z^∞ K_{1/3}].
double try_conversion(double chi, Uniform& random) {
  const double v = random();
  const double z = 2 / (3 * chi * v * (1 - v));
  // Above this the probability is below 1e-8.
  if (z > 20) return 0;
  const Synchrotron f = synchrotron_functions(z);
  const double probability = fine_structure / (std::numbers::sqrt3 * std::numbers::pi * chi) *
                             ((v / (1 - v) + (1 - v) / v) * f.k + f.tail);
  return random() * conversion_trials_a_kick < probability ? v : 0;
}

}  // namespace beamgrid::simulate::builtin
