#include "tools/plugins/emela/collision_map.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid::emela {

CollisionMap::CollisionMap(const sampling::AdaptedTable& table, double tau_min,
                           const Emphasis& emphasis)
    : table_(&table),
      masses_(sampling::favoured(table, emphasis, rows_)),
      allowed_(masses_.integral(std::min(std::log(-std::log(tau_min)), masses_.edges().back()))) {}

// With a = -ln x, v = a+ + a- and q = ±ln(v/2a) for the smaller a, dx+ dx- = τ v a dln(v) dq.
CollisionMap::Point CollisionMap::operator()(double first, double second) const {
  const auto inside = [](double u) { return std::clamp(u, 1e-12, 1 - 1e-12); };
  const auto mass = masses_.at(inside(first) * allowed_);
  const sampling::Staircase& row = table_->rapidities[rows_[mass.step]];
  const auto rapidity = row.at(inside(second) * row.total());
  const Beam near = rapidity.place < 0 ? Beam::minus : Beam::plus;
  // Beyond this bound lies 1e-12 of a muon's density, and less of an electron's.
  constexpr double smallest = 1e-280;
  const double v = std::max(std::exp(mass.place), 2 * smallest);
  PerBeam<double> a;
  a[near] = std::max(v * std::exp(-std::abs(rapidity.place)) / 2, smallest);
  a[other(near)] = v - a[near];
  Point point{};
  for (const Beam beam : both_beams) {
    point.x[beam] = std::exp(-a[beam]);
    point.omx[beam] = -std::expm1(-a[beam]);
  }
  if (a[near] == smallest) return point;
  point.jacobian = std::exp(-v) * (v / point.omx[other(near)]) * (a[near] / point.omx[near]) *
                   allowed_ / mass.height * row.total() / rapidity.height;
  return point;
}

// Half of the density is flat in r, and half is the Breit–Wigner in r². Bisection inverts their
// sum.
double crowd_square(double& r, Peak peak) {
  const auto angle = [&](double at) { return std::atan((at * at - peak.pole) / peak.width); };
  const double start = angle(0);
  const double range = angle(1) - start;
  double low = 0;
  for (int halving = 1; halving <= 40; ++halving) {
    const double middle = low + std::ldexp(1.0, -halving);
    if (middle + (angle(middle) - start) / range < 2 * r) low = middle;
  }
  r = low + 0x1p-41;
  return 2 / (1 + 2 * r * peak.width * peak.breit_wigner(r * r) / range);
}

}  // namespace beamgrid::emela
