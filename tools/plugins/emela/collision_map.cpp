#include "tools/plugins/emela/collision_map.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/grid_data.hpp"

namespace beamgrid::emela {

CollisionMap::CollisionMap(const sampling::AdaptedTable& table, const Emphasis& emphasis)
    : table_(&table),
      masses_(sampling::favoured(table, emphasis, rows_)),
      allowed_(
          masses_.integral(std::min(std::log(-std::log(emphasis.tau0)), masses_.edges().back()))) {}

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

// The density has three equal parts: one flat in r, the Breit–Wigner, and 1/(m² + M²) for the tail.
// Bisection inverts their sum.
double favour_return(double& r, double tau, double tau_min, Peak resonance) {
  const double range = tau - tau_min;
  const auto recoil = [&](double at) { return tau - at * at * range; };
  const auto angle = [&](double at) {
    return std::atan((recoil(at) - resonance.pole) / resonance.width);
  };
  const auto tail = [&](double at) { return std::log(recoil(at) + resonance.pole); };
  const double first_angle = angle(0);
  const double first_tail = tail(0);
  const double angles = first_angle - angle(1);
  const double tails = first_tail - tail(1);
  double low = 0;
  for (int halving = 1; halving <= 40; ++halving) {
    const double at = low + std::ldexp(1.0, -halving);
    if (at + (first_angle - angle(at)) / angles + (first_tail - tail(at)) / tails < 3 * r) low = at;
  }
  r = low + 0x1p-41;
  const double shapes = resonance.width * resonance.breit_wigner(recoil(r)) / angles +
                        1 / (recoil(r) + resonance.pole) / tails;
  return 3 / (1 + 2 * r * range * shapes);
}

}  // namespace beamgrid::emela
