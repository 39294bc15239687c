#include "tools/physics/numerics/log_quadrature.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

std::vector<LogNode> log_nodes(double low, double high) {
  using Rule = boost::math::quadrature::gauss<double, 10>;
  std::vector<LogNode> nodes;
  const double end = std::log(low);
  double top = std::log(high);
  double width = 0.2;
  while (top > end) {
    const double bottom = std::max(top - width, end);
    const double half = (top - bottom) / 2;
    for (std::size_t k = 0; k < Rule::abscissa().size(); ++k) {
      for (const double sign : {-1.0, 1.0}) {
        const double t = std::exp(bottom + half * (1 + sign * Rule::abscissa()[k]));
        nodes.push_back({t, half * Rule::weights()[k] * t});
      }
    }
    top = bottom;
    width *= 1.4;
  }
  return nodes;
}

double integral_below(const std::function<Value(Fraction)>& density, double omx) {
  // Below smallest_omx, φ̄ is constant: ∫ φ̄ ω^-κ̄ dω = φ̄ ω^(1-κ̄) / (1-κ̄).
  const Value end = density(Fraction::from_omx(0));
  double sum = end.phi_bar * std::pow(smallest_omx, 1 - end.kappa_bar) / (1 - end.kappa_bar);
  for (const auto [t, weight] : log_nodes(smallest_omx, omx)) {
    const Value value = density(Fraction::from_omx(t));
    sum += weight / t * value.phi_bar * std::pow(t, 1 - value.kappa_bar);
  }
  return sum;
}

}  // namespace beamgrid
