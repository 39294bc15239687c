#include "factors.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "arguments.hpp"
#include "bisect.hpp"
#include "curve.hpp"
#include "kernels/isa.hpp"
#include "text.hpp"

namespace beamgrid::sampling {
namespace {

// One bound on Γ serves a range of this width in ln μ². Over it the exponent β grows by a third at
// most, which is the case of muons at 1 GeV, so the bound stays tight.
constexpr double scale_range = 1.2;

}  // namespace

ProfileFactor::ProfileFactor(const GridData& data, TableRef profile)
    : store_(detail::chosen_kernels()),
      block_(store_.slice(store_.block(data, {{profile, 1}}), data.metadata.mu2_min)),
      kappa_bar_(Curve(data, profile, Scale::from_mu2(data.metadata.mu2_min)).kappa_bar()),
      envelope_(data.set(profile), 1 - kappa_bar(), -std::log(data.metadata.x_min), [&](double a) {
        const Fraction y = from_log(-a);
        const double regular = y.x() * table(y) * std::pow(a / y.omx(), kappa_bar());
        return Envelope::Range{regular, regular};
      }) {}

double ProfileFactor::table(Fraction y) const {
  double value = 0;
  block_.slice_point(block_, y.x(), y.omx(), &value);
  return std::max(0.0, value);
}

IsrFactor::IsrFactor(const GridData& data, TableRef isr)
    : store_(detail::chosen_kernels()),
      block_(store_.block(data.set(isr), {{0, {isr.table, 1}}}, 1)) {
  const Metadata& grid = data.metadata;
  const double ratio = grid.mu2_max / grid.mu2_min;
  const int ranges = static_cast<int>(std::ceil(std::log(ratio) / scale_range));
  for (int k = 0; k < ranges; ++k) {
    const auto start = [&](double index) { return grid.mu2_min * std::pow(ratio, index / ranges); };
    add_envelope(data.set(isr), start(k), std::min(start(k + 1), grid.mu2_max));
  }
}

// The bound takes the strongest divergence of Γ at both ends and the middle of the range of scales,
// and the largest height at any of the three.
void IsrFactor::add_envelope(const TableSet& set, double mu2_low, double mu2_high) {
  const std::array scales{mu2_low, std::sqrt(mu2_low * mu2_high), mu2_high};
  double power = 1e3;
  for (const double mu2 : scales) {
    power = std::min(power, 1 - value(Fraction::from_x(1), mu2).kappa_bar);
  }
  if (!(power > 0)) {
    throw RangeError("the grid's ISR density has no integral near mu2 = " + to_text(mu2_low));
  }
  mu2_starts_.push_back(mu2_low);
  envelopes_.emplace_back(set, power, -std::log(set.x_edges.front()), [&](double c) {
    const Fraction z = from_log(-c);
    const double log_c = std::log(c);
    const double log_omz = std::log(z.omx());
    Envelope::Range range{0, 0};
    for (const double mu2 : scales) {
      const Value gamma = value(z, mu2);
      const double regular =
          z.x() * gamma.phi_bar * std::exp((1 - power) * log_c - gamma.kappa_bar * log_omz);
      range = {std::min(range.low, regular), std::max(range.high, regular)};
    }
    return range;
  });
}

Value IsrFactor::value(Fraction z, double mu2) const {
  Value gamma;
  block_.point(block_, z.x(), z.omx(), mu2, &gamma.phi_bar, &gamma.kappa_bar);
  return gamma;
}

const Envelope& IsrFactor::envelope(double mu2) const {
  return envelopes_[last_not_above(mu2_starts_.data(), mu2_starts_.size(), mu2)];
}

}  // namespace beamgrid::sampling
