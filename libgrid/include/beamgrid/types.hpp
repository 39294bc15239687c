// Small value types that keep x from 1-x, μ from μ², and one beam from the other.
#pragma once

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

}  // namespace beamgrid
