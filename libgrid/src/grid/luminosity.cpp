#include "luminosity.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fraction.hpp"

namespace beamgrid::detail {
namespace {

// Component by component. It takes x = 1, powers that overflow or underflow, and any tables.
double summed(const Reader& reader, PerBeam<int> partons, Point at_plus, Point at_minus) {
  reader.refuse_delta(partons);
  ComponentWalk plus(reader, Beam::plus, partons.plus, at_plus.fraction(), at_plus.mu2);
  ComponentWalk minus(reader, Beam::minus, partons.minus, at_minus.fraction(), at_minus.mu2);
  // The sum is held as a factor of exp(largest), so that it overflows only if its value does, and
  // terms of both signs never meet as ∞ - ∞. The lower bound keeps 0 × ∞ out, and is low enough to
  // give the limit at 1-x = 0.
  constexpr double lowest_log = -1e300;
  const double log_plus = std::max(std::log(exact_omx(plus.x())), lowest_log);
  const double log_minus = std::max(std::log(exact_omx(minus.x())), lowest_log);
  double sum = 0;
  double largest = -HUGE_VAL;
  for (int n = 0; n < reader.components(); ++n) {
    const Value p = plus.at(n);
    const Value m = minus.at(n);
    if (p.phi_bar == 0 || m.phi_bar == 0) continue;
    const double exponent = -p.kappa_bar * log_plus - m.kappa_bar * log_minus;
    if (exponent > largest) sum *= std::exp(std::exchange(largest, exponent) - exponent);
    sum += p.phi_bar * m.phi_bar * std::exp(exponent - largest);
  }
  const double root = std::exp(largest / 2);
  return sum == 0 ? 0 : sum * root * root;
}

}  // namespace

double checked_luminosity(const Reader& reader, const Channels& channels, PerBeam<int> partons,
                          Fraction plus, Fraction minus, double mu2, std::size_t index) {
  const Point p = reader.admit(plus.x(), plus.omx(), mu2, index);
  const Point m = reader.admit(minus.x(), minus.omx(), mu2, index);
  // So a point that was clamped gives the same bits as the edge.
  double value = 0;
  if (by_kernel(channels, partons, p.fraction(), m.fraction(), p.mu2, &value)) return value;
  return summed(reader, partons, p, m);
}

void luminosity_batch(const Reader& reader, const Channels& channels, PerBeam<int> partons,
                      std::size_t count, kernels::Fractions plus, kernels::Fractions minus,
                      const double* mu2, std::size_t step, double* values) {
  const Channel* channel = channels.find(partons);
  const auto all = [&](std::size_t start, std::size_t size) {
    return channel != nullptr &&
           channels.kernels().batch(channel->kernel, size, {plus.x + start, plus.omx + start},
                                    {minus.x + start, minus.omx + start}, mu2 + start * step,
                                    values + start);
  };
  for_each_chunk(count, all, [&](std::size_t k) {
    values[k] = luminosity(reader, channels, partons, Fraction::from_both(plus.x[k], plus.omx[k]),
                           Fraction::from_both(minus.x[k], minus.omx[k]), mu2[k * step], k);
  });
}

}  // namespace beamgrid::detail
