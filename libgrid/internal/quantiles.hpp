// The inverse of a cumulative distribution. Cumulative finds the piece that holds a probability,
// for every sampler, and Quantiles adds a polynomial in each piece.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <vector>

namespace beamgrid::sampling {

/// How many of `count` rising values are not above `at`. The search has no branch on the values,
/// which the processor would mispredict. It takes quarters, whose three comparisons run at once.
/// Inlined, a search of a fixed length loses its loops.
[[gnu::always_inline]] inline std::size_t count_not_above(const double* values, std::size_t count,
                                                          double at) {
  const double* first = values;
  const auto passes = [&](std::size_t k) { return static_cast<std::size_t>(first[k] <= at); };
  for (std::size_t quarter = count / 4; quarter > 0; quarter = count / 4) {
    first += quarter * (passes(quarter) + passes(2 * quarter) + passes(3 * quarter));
    count -= 3 * quarter;
  }
  std::size_t found = first - values;
  for (std::size_t k = 0; k < count; ++k) found += passes(k);
  return found;
}

/// A distribution in pieces, with a guide table that finds the piece for a given integral.
class Cumulative {
 public:
  Cumulative() = default;
  /// `up_to` holds the integral up to the end of each piece.
  explicit Cumulative(std::vector<double> up_to);

  const std::vector<double>& up_to() const { return up_to_; }
  double total() const { return up_to_.back(); }
  /// The integral up to the start of a piece.
  double below(std::size_t piece) const { return piece == 0 ? 0 : up_to_[piece - 1]; }
  /// The piece in which the integral reaches `mass`, or the last one.
  std::size_t piece(double mass) const {
    std::size_t k = guide_[slot_of(mass)];
    while (up_to_[k] <= mass && k + 1 < up_to_.size()) ++k;
    return k;
  }
  /// The same without the guide table, which is slow where `mass` is often far below the total.
  std::size_t piece_by_search(double mass) const {
    return count_not_above(up_to_.data(), up_to_.size() - 1, mass);
  }

 private:
  std::size_t slot_of(double mass) const {
    return static_cast<std::uint32_t>(std::min(last_slot_, mass * slots_per_mass_));
  }

  std::vector<double> up_to_;
  /// The total is cut into equal slots. For each slot, the first piece that reaches into it.
  std::vector<std::uint32_t> guide_;
  double last_slot_ = 0;
  double slots_per_mass_ = 0;
};

/// The method of Derflinger, Hörmann and Leydold, ACM Trans. Model. Comput. Simul. 20 (2010) 18.
class Quantiles {
 public:
  using Density = std::function<double(double)>;

  /// The error in the cumulative probability to which each piece is refined.
  static constexpr double tolerance = 1e-10;

  /// `density` is not negative, and smooth between the rising `segments`. Throws FileError if its
  /// integral is 0 or not finite.
  Quantiles(const Density& density, const std::vector<double>& segments);

  double integral() const { return integral_; }
  /// The value below which the share `probability` of the distribution lies.
  double operator()(double probability) const;

 private:
  static constexpr int degree = 5;

  /// The value as a polynomial in the share of the piece's mass that lies below it, in Newton's
  /// form.
  struct Piece {
    double low;
    double high;
    double mass;
    std::array<double, degree + 1> share;
    std::array<double, degree + 1> coefficient;

    double operator()(double at) const;
  };

  static Piece interpolate(const Density& density, double low, double high);
  static double error_of(const Piece& piece, const Density& density);
  void add(const Density& density, double low, double high, int depth);

  double integral_ = 0;
  std::vector<Piece> pieces_;
  Cumulative probability_;
};

}  // namespace beamgrid::sampling
