// The energy spread multiplies ŝ by a random factor f. In the logarithm of ŝ that is a convolution
// with K(u), the density of u = ln f.
#pragma once

#include <functional>
#include <vector>

#include "libgrid/internal/spread.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid::luminosity {

/// Immutable, and safe to use from many threads.
class Smearing {
 public:
  /// `poll` is called now and then during a convolution. It may throw, to stop the work.
  explicit Smearing(const BeamSpread& spread, std::function<void()> poll = {});

  /// A spread whose rms is below the rounding of a double counts as none.
  bool none() const { return factors_.empty(); }
  /// The largest u, and the largest -u.
  double reach() const;
  double fall() const;
  /// About the standard deviation of u.
  double width() const { return (reach() + fall()) / (2 * gaussian_reach); }

  struct Hints {
    /// How many kinks g is known to have. Each may need panels of its own.
    std::size_t kinks = 0;
    /// As in Piecewise::Goal.
    double unit = 1;
  };
  /// ∫du K(u) g(x + u), where g is 0 below its first edge. Both ends of the range fall by reach().
  /// Each panel of the result has proved its integral.
  Piecewise operator()(const Piecewise& g, Hints hints) const;

  /// K of one beam, or of two correlated ones.
  struct Factor {
    Piecewise K;
    /// Whether K comes from a tabulated shape, and so has kinks.
    bool tabulated = false;
    /// Below this share of its peak, K has only an absolute accuracy.
    double floor = 0;
  };

 private:
  /// They are applied in turn.
  std::vector<Factor> factors_;
  std::function<void()> poll_;
};

/// The densities of u for a spread: one for each beam that has a spread, or one for a correlated
/// pair.
std::vector<Smearing::Factor> factors_of(const BeamSpread& spread);

}  // namespace beamgrid::luminosity
