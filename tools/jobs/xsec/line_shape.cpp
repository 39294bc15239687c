// A cross section as a piecewise polynomial in λ = ln(ŝ/s_ref).
#include <fmt/format.h>

#include <algorithm>

#include "beamgrid/error.hpp"
#include "formats/text/spell.hpp"
#include "tools/jobs/xsec/process.hpp"

namespace beamgrid::xsec {
namespace {

// This is so tight that the tails of a Breit–Wigner force splits even if no node is near its peak.
constexpr double sigma_tolerance = 1e-11;
constexpr double widest_panel = 0.125;
// A feature without tails is found if it is this wide in λ, or lies at a hint.
constexpr double probe_spacing = 5e-5;
// Probes reach down to this λ, where √ŝ is under a thousandth of the lowest √s.
constexpr double lowest_probe = -14;

void append_steps(std::vector<double>& points, double low, double high, double step) {
  for (auto k = static_cast<long>(low / step); static_cast<double>(k) * step < high; ++k) {
    points.push_back(static_cast<double>(k) * step);
  }
}

}  // namespace

std::vector<double> checked_sigma(const Process& process, const std::vector<double>& s) {
  std::vector<double> sigma = process.sigma.at(s);
  const auto bad =
      std::ranges::find_if_not(sigma, [](double value) { return std::fabs(value) < 1e300; });
  if (bad == sigma.end()) return sigma;
  throw ArgumentError(fmt::format(
      "sigma is {} at a mass of {:.9g} GeV. If that is below a threshold, give the threshold as {}",
      std::isnan(*bad) ? "not a number" : "infinite", std::sqrt(s[bad - sigma.begin()]),
      spell::parameter("min_mass")));
}

Piecewise resolve(const Process& process, double s_ref, double low, double high) {
  const auto lambda_of = [&](double mass) { return 2 * std::log(mass / std::sqrt(s_ref)); };
  std::vector<double> edges;
  append_steps(edges, low, high, widest_panel);
  for (const double mass : process.kinks) edges.push_back(lambda_of(mass));

  // A step exactly at √s must be an edge: much of the luminosity lies within rounding of √s.
  std::vector<double> splits;
  std::vector<double> probes;
  append_steps(probes, std::max(low, lowest_probe), high, probe_spacing);
  for (const double mass : process.hints) {
    if (!(mass > 0)) continue;
    splits.push_back(lambda_of(mass));
    for (int k = 0; k < 16; ++k) {
      const double offset = probe_spacing * std::pow(3.0, -k);
      probes.insert(probes.end(), {lambda_of(mass) - offset, lambda_of(mass) + offset});
    }
  }
  const auto sigma = [&](std::span<const double> lambdas, std::span<Estimate> values) {
    std::vector<double> s(lambdas.begin(), lambdas.end());
    for (double& value : s) value = s_ref * std::exp(value);
    std::ranges::transform(checked_sigma(process, s), values.begin(), [](double value) {
      return Estimate{value, 0};
    });
  };
  return {sigma,
          partition(edges, low, high),
          {.tolerance = sigma_tolerance,
           .most_splits = 5000,
           .kinks = partition(splits, low, high),
           .probes = partition(probes, low, high)}};
}

}  // namespace beamgrid::xsec
