// The density in v = -ln τ goes as v^(e-1), and may hold a δ function. So a first panel, far
// narrower than any spread or bin, stands for its end: a straight line with the same integral and
// mean.
#include "tools/physics/luminosity/mass_spectrum.hpp"

#include <cmath>
#include <cstdint>
#include <numbers>

#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/fraction.hpp"
#include "tools/physics/luminosity/smearing.hpp"

namespace beamgrid::luminosity {
namespace {

struct End {
  double integral = 0;
  double first_moment = 0;
};

// Over v < width. In q the integrand is L̄ (1-τ)^e, and past the last edge L̄ is constant.
End end_of(const Luminosity& luminosity, double width) {
  End end;
  const double first = sampling::to_q(from_log(-width));
  for (const LuminosityPart& part : luminosity.parts) {
    std::vector<double> points = part.regular.edges();
    for (int k = 1; k * k < 700; ++k) points.push_back(first + k * k);
    points = partition(points, first, std::max(part.regular.edges().back(), first + 36));
    std::vector<Estimate> values(part.exponents.size());
    const auto add = [&](double q, const auto& weight) {
      part.regular.evaluate(part.regular.panel_of(q), q, values);
      for (std::size_t n = 0; n < values.size(); ++n) {
        const double e = part.exponents[n];
        const double mass = weight(e) * values[n].value * std::exp(-e * (q + std::numbers::ln2));
        end.integral += mass;
        end.first_moment += mass * sampling::from_q(q).omx();
      }
    };
    for (std::size_t k = 1; k < points.size(); ++k) {
      const double step = points[k] - points[k - 1];
      for (const sampling::GaussNode& node : sampling::gauss_nodes<12>()) {
        add(points[k - 1] + node.place * step, [&](double) { return node.weight * step; });
      }
    }
    add(points.back(), [](double e) { return 1 / e; });
  }
  return end;
}

Piecewise bare_density(const Luminosity& luminosity, double width) {
  const End end = end_of(luminosity, width);
  std::vector<double> edges{width};
  double last = 0;
  for (const LuminosityPart& part : luminosity.parts) {
    for (const double q : part.regular.edges()) edges.push_back(-log_of(sampling::from_q(q)));
    last = -log_of(sampling::from_q(part.regular.edges().front()));
  }
  for (double v = 1; v > 2 * width; v /= 3) edges.push_back(v);
  edges = partition(edges, width, std::max(last, 1.0));
  edges.insert(edges.begin(), 0);
  const auto density = [&](double v, std::span<Estimate> value) {
    const Fraction tau = from_log(-v);
    const double slope = 12 * (end.first_moment / width - end.integral / 2);
    value[0].value = v < width ? (end.integral + slope * (v / width - 0.5)) / width
                               : luminosity.scaled(tau) * tau.x() / tau.omx();
  };
  // Most panels crowd towards the end, where a spread takes them all at once.
  return {
      density, edges, {.tolerance = 1e-9, .floors = {1e-9}, .most_splits = 60, .many_panels = 0}};
}

}  // namespace

MassSpectrum::MassSpectrum(const Luminosity& luminosity, const BeamSpread& spread, double shift)
    : density_(smear(bare_density(luminosity, std::max(1e-4 * spread.of_sqrt_s(), 1e-9)),
                     fewest_kernels_of(spread))),
      shift_(shift),
      sharp_(spread.none()) {}

MassSpectrum::MassSpectrum(std::span<const std::unique_ptr<MassSpectrum>> spectra,
                           std::span<const double> weights)
    : density_(sum_of(spectra, weights)), shift_(spectra[0]->shift_), sharp_(spectra[0]->sharp_) {}

// Between the edges of them all, each is one polynomial, so the sum is exact.
Piecewise MassSpectrum::sum_of(std::span<const std::unique_ptr<MassSpectrum>> spectra,
                               std::span<const double> weights) {
  std::vector<double> edges;
  for (const auto& spectrum : spectra)
    std::ranges::copy(spectrum->density_.edges(), std::back_inserter(edges));
  const auto sum = [&](double v, std::span<Estimate> value) {
    value[0] = {};
    for (std::size_t k = 0; k < spectra.size(); ++k) {
      const Piecewise& density = spectra[k]->density_;
      value[0].add(weights[k], density(density.panel_of(v), v));
    }
  };
  const std::vector<double>& own = spectra[0]->density_.edges();
  return {sum, partition(edges, own.front(), own.back()), {.many_panels = SIZE_MAX}};
}

double MassSpectrum::between(double low, double high) const {
  double sum = 0;
  for_nodes(low, high, [&](double weight, double) { sum += weight; });
  return sum;
}

}  // namespace beamgrid::luminosity
