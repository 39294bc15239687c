// An upper bound on a density in a = -ln x that can be integrated and inverted in closed form.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "grid_data.hpp"

namespace beamgrid::sampling {

/// The shares of a range at which a draw first cuts it.
inline constexpr std::array<double, 4> first_cuts{0, 0.125, 0.5, 1};

/// The bound is height × a^(power-1), with a height that is constant in each of many narrow steps.
/// In s = a^power it is a histogram.
class Envelope {
 public:
  /// The lowest and the highest value of the density over a^(power-1), at some a > 0.
  struct Range {
    double low;
    double high;
  };

  /// What the bound is at one a.
  struct Mark {
    std::size_t step;
    /// Its integral from 0.
    double below;
    /// a^(power-1), unless a is 0.
    double shape;
  };

  struct Draw {
    double log_a;
    double height;
  };

  /// For a convolution over a + c = L, whose half with the smaller variable is cut into pieces.
  /// Each holds for every L in an eighth of an octave.
  struct Halves {
    static constexpr std::size_t pieces = 4;
    /// Where this factor has the smaller variable: its integral up to each end of a piece.
    std::array<double, pieces + 1> below;
    /// Where it has the larger: its largest value in each piece.
    std::array<double, pieces> highest;
  };

  /// The steps divide the cells of `set`, up to a = `reach`.
  Envelope(const TableSet& set, double power, double reach,
           const std::function<Range(double a)>& regular);

  double power() const { return power_; }
  /// Whether the density is negative anywhere.
  bool changes_sign() const { return changes_sign_; }
  Mark mark(double a) const { return mark(a, std::pow(a, power_)); }
  /// The marks at the `first_cuts` of a range of a, or with `reversed` at what they leave of it.
  std::array<Mark, 4> first_marks(double length, double log_length, bool reversed) const;
  /// The largest value of the bound between two marks above a = 0.
  double highest(const Mark& from, const Mark& to) const;
  /// Null for an L so small that it is rare.
  const Halves* halves(double length) const;
  /// The point up to which the bound has this integral.
  Draw at(double below) const;

 private:
  struct Step {
    double s;
    double height;
  };

  /// `s` is a^power.
  Mark mark(double a, double s) const;
  void add_halves(double reach);

  double power_;
  /// Each of the first cuts to that power, and what each leaves.
  std::array<std::array<double, 4>, 2> cut_powers_{};
  /// The step at the start of each eighth of an octave of a, from `first_slot_` on.
  std::vector<std::uint32_t> step_of_slot_;
  std::int64_t first_slot_ = 0;
  bool changes_sign_ = false;
  /// Where each step starts, and the integral up to there.
  std::vector<double> starts_;
  std::vector<double> below_;
  std::vector<Step> steps_;
  std::vector<Halves> halves_;
};

}  // namespace beamgrid::sampling
