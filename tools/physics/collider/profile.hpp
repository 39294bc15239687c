// A profile b(y) = (1-y)^κ f(y) that is not a delta, checked and normalised.
#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "formats/card/profile_function.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

/// Immutable, and safe to call from many threads.
class Profile {
 public:
  /// Integrals over y stop here.
  static constexpr double smallest_y = 1e-100;

  /// Throws ArgumentError, with the profile's place in the card, if f is negative, not finite, or
  /// not integrable. No feature of f is overlooked that matters at the grid's `tolerance`.
  Profile(const ProfileCard& card, double tolerance);

  const ProfileCard& card() const { return card_; }
  double kappa() const { return card_.kappa; }
  /// The integral of the card's (1-y)^κ f(y).
  double integral() const { return integral_; }
  /// f, scaled so that b has unit integral.
  double f(Fraction y) const { return checked_f(y) / integral_; }
  /// The largest value of that f for y ≥ 1/2.
  double peak() const { return peak_ / integral_; }

  /// Rising values of y. Between two neighbours, f is close to one polynomial.
  const std::vector<Fraction>& landmarks() const { return landmarks_; }
  const std::vector<Fraction>& jumps() const { return jumps_; }

  /// ∫ y^k b(y) dy from `y` to 1, for k = 0 or 1.
  double moment_above(int k, Fraction y) const;

 private:
  /// ∫ b dy, ∫ y b dy, and the error of an integral that has not converged.
  using Moments = std::array<double, 3>;

  double checked_f(Fraction y) const;
  [[noreturn]] void refuse(const std::string& problem) const;
  void find_landmarks(double tolerance);
  void normalise(double tolerance);
  Moments moments(Half half, double a, double b) const;
  Moments moments_of_endpoint(double omy) const;

  ProfileCard card_;
  ProfileFunction function_;
  /// A negative f down to -rounding_ counts as a zero with a rounding error.
  double rounding_ = 0;
  double peak_ = 0;
  double integral_ = 1;
  PerHalf<std::vector<double>> edges_;
  /// The moments of the unnormalised profile, from each edge up to y = 1.
  PerHalf<std::vector<Moments>> above_;
  std::vector<Fraction> landmarks_;
  std::vector<Fraction> jumps_;
};

/// Holds each distinct profile once, so that equal profiles are one object and share their tables.
class DistinctProfiles {
 public:
  DistinctProfiles(double tolerance, int threads) : tolerance_(tolerance), threads_(threads) {}

  /// Checks and normalises those profiles of the card that are not held yet.
  void add(const Card& card);
  /// Null for a delta, and for a profile that was not added.
  std::shared_ptr<const Profile> find(const ProfileCard& profile) const;

 private:
  double tolerance_;
  int threads_;
  std::vector<std::shared_ptr<const Profile>> held_;
};

}  // namespace beamgrid
