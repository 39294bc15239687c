// The mapping that follows the luminosity. adapted_table.hpp has its coordinates.
#pragma once

#include <memory>
#include <vector>

#include "adapted_table.hpp"
#include "terms.hpp"

namespace beamgrid::sampling {

/// The fractions at a point (ln v, q).
struct Collision {
  PerBeam<Leg> legs;
  /// ln of dx+ dx- / (d ln v dq), over e (1-x+)^γ+ (1-x-)^γ-. It is never above 0.
  double log_factor;
};

inline Collision collision_at(double log_v, double q, PerBeam<double> gamma, double x_min) {
  constexpr double ln2 = 0.69314718055994530942;
  const double log_share = -std::fabs(q) - ln2;
  const double v = std::exp(log_v);
  const double share = std::exp(log_share);
  const double far = v * (1 - share);
  const Leg nearer = leg_at(v * share, log_v + log_share, x_min);
  const Leg farther = leg_at(far, far < series_reach ? log_v + std::log(1 - share) : 0, x_min);
  const PerBeam<Leg> legs = q < 0 ? PerBeam<Leg>{farther, nearer} : PerBeam<Leg>{nearer, farther};
  return {legs, 2 * log_v + log_share - v - 1 - gamma.plus * legs.plus.log_omx -
                    gamma.minus * legs.minus.log_omx};
}

AdaptedTable adapted_table(const Terms& terms, double x_min);

/// A table, perhaps with more of its points where a cross section is large.
class Adapted {
 public:
  Adapted(std::shared_ptr<const AdaptedTable> table, const Emphasis& emphasis);

  const std::shared_ptr<const AdaptedTable>& table() const { return table_; }
  MappedPoint draw(const Terms& terms, double x_min, const std::array<double, 3>& random,
                   double tau0) const;

 private:
  std::shared_ptr<const AdaptedTable> table_;
  /// The table's step in ln v that holds each of `masses_`.
  std::vector<std::uint32_t> rows_;
  Staircase masses_;
};

}  // namespace beamgrid::sampling
