// Small value types that keep x from 1-x, μ from μ², and one beam from the other.
#pragma once

#include "beamgrid/error.hpp"

namespace beamgrid {

/// Beam `plus` is the positive lepton.
enum class Beam : int { plus = +1, minus = -1 };

/// A momentum fraction x with its complement `omx` = 1-x. The smaller of the two is the exact one:
/// a tenth of an electron's density lies where a double x is exactly 1.
class Fraction {
 public:
  static constexpr Fraction from_x(double x) noexcept { return {x, 1 - x}; }
  static constexpr Fraction from_omx(double omx) noexcept { return {1 - omx, omx}; }
  static constexpr Fraction from_both(double x, double omx) noexcept { return {x, omx}; }

  constexpr double x() const noexcept { return x_; }
  constexpr double omx() const noexcept { return omx_; }

 private:
  constexpr Fraction(double x, double omx) noexcept : x_(x), omx_(omx) {}

  double x_;
  double omx_;
};

/// The factorisation scale.
class Scale {
 public:
  /// μ in GeV. A negative μ gives a negative μ², which every grid refuses.
  static constexpr Scale from_mu(double mu) noexcept { return Scale(mu < 0 ? -mu * mu : mu * mu); }
  /// μ² in GeV².
  static constexpr Scale from_mu2(double mu2) noexcept { return Scale(mu2); }

  constexpr double mu2() const noexcept { return mu2_; }

 private:
  explicit constexpr Scale(double mu2) noexcept : mu2_(mu2) {}

  double mu2_;
};

/// PDG codes of the partons that a grid can hold.
namespace pdg {
inline constexpr int electron = 11;
inline constexpr int positron = -11;
inline constexpr int muon = 13;
inline constexpr int antimuon = -13;
inline constexpr int photon = 22;
}  // namespace pdg

namespace detail {
/// A state is the PDG code moved away from 0 by (helicity + 2) times this.
inline constexpr int state_step = 10'000'000;
}  // namespace detail

/// A parton with the helicity -1, 0 or +1, as an integer that serves wherever a PDG code does.
/// A fermion's helicity counts as ±1. The density of the plain code is the sum over its states.
constexpr int state(int code, int helicity) {
  if (helicity < -1 || helicity > 1 || code == 0 || code <= -detail::state_step ||
      code >= detail::state_step)
    throw ArgumentError("a state needs a PDG code, and the helicity -1, 0 or +1");
  return code + (code < 0 ? -1 : 1) * (helicity + 2) * detail::state_step;
}

constexpr bool is_state(int parton) noexcept {
  return parton / detail::state_step != 0;
}

/// The PDG code of a state. A plain code is returned as it is.
constexpr int pdg_code(int parton) noexcept {
  return parton % detail::state_step;
}

/// For a state, and not for a plain code.
constexpr int helicity_of(int parton) noexcept {
  return parton / detail::state_step * (parton < 0 ? -1 : 1) - 2;
}

}  // namespace beamgrid
