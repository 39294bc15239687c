// The states of the Standard Model, and the splittings a → b c that its vertices give.
#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

#include "tools/physics/collider/isr/sm/couplings.hpp"

namespace beamgrid::sm {

/// A particle with a helicity.
struct Leg {
  int code;
  int helicity;

  bool operator==(const Leg&) const = default;
};

/// The 56 states.
std::vector<Leg> all_legs();

/// Values of the fraction z, with z̄ = 1-z exact.
struct Fractions {
  Eigen::ArrayXd z;
  Eigen::ArrayXd omz;
};

/// a → b c, where b takes the fraction z. Each order of b and c is a splitting of its own.
struct Splitting {
  Leg a, b, c;

  /// Whether no leg is below its threshold at the scale Q, and `a` may split there.
  bool is_active(const Parameters& parameters, double Q) const;
  /// R, whose square is the splitting's probability per unit of z and of t. Its sign matters where
  /// γ and Z, or h and Z, interfere.
  Eigen::ArrayXd R(const Couplings& couplings, const Fractions& fractions) const;
};

/// Every splitting whose amplitude is not zero.
std::vector<Splitting> all_splittings(const Parameters& parameters);

}  // namespace beamgrid::sm
