// The mapping that follows the luminosity. adapted_table.hpp has its coordinates.
#pragma once

#include <memory>
#include <vector>

#include "adapted_table.hpp"
#include "mapped_luminosity.hpp"

namespace beamgrid::sampling {

/// The fractions at a point (ln v, q).
struct MappedLegs {
  PerBeam<Leg> legs;
  /// ln[J / (e (1-x+)^γ+ (1-x-)^γ-)], with the Jacobian J = dx+ dx- / (d ln v dq). It is at most 0.
  double log_factor;
};

inline MappedLegs legs_at(double log_v, double q, PerBeam<double> gamma, double x_min) {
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

AdaptedTable adapted_table(const MappedLuminosity& luminosity, double x_min);

/// Draws from a table, perhaps with extra points where a cross section is large.
class Adapted {
 public:
  Adapted(std::shared_ptr<const AdaptedTable> table, const Emphasis& emphasis);

  const std::shared_ptr<const AdaptedTable>& table() const { return table_; }
  MappedPoint draw(const MappedLuminosity& luminosity, double x_min,
                   const std::array<double, 3>& random, double tau0) const;

 private:
  std::shared_ptr<const AdaptedTable> table_;
  /// The table's step in ln v that holds each step of `masses_`.
  std::vector<std::uint32_t> rows_;
  Staircase masses_;
};

}  // namespace beamgrid::sampling
