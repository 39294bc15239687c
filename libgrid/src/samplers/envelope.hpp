// An upper bound on a density in a = -ln x that can be integrated and inverted in closed form.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "grid_data.hpp"
#include "quantiles.hpp"

namespace beamgrid::sampling {

/// The bound is height × a^(power-1), with a height that is constant in each of many narrow steps.
/// In s = a^power it is a histogram.
class Envelope {
 public:
  /// The lowest and the highest value of the density over a^(power-1), at some a > 0.
  struct Range {
    double low;
    double high;
  };

  /// The bound at one a.
  struct Mark {
    std::size_t step;
    /// The bound's integral from 0 to a.
    double below;
    /// a^(power-1), unless a is 0.
    double shape;
  };

  struct Draw {
    double log_a;
    double height;
  };

  /// Tabulated bounds for a convolution over a + c = L. The range is cut at a = c, and each half
  /// into pieces. One table is valid for every L in an eighth of an octave.
  struct Halves {
    static constexpr std::size_t pieces = 4;
    /// In the half where this factor's variable is the smaller: its integral up to each piece.
    std::array<double, pieces + 1> below;
    /// In the other half: the factor's largest value in each piece.
    std::array<double, pieces> highest;
  };

  /// The steps divide the cells of `set`, up to a = `reach`.
  Envelope(const TableSet& set, double power, double reach,
           const std::function<Range(double a)>& regular);

  double power() const { return power_; }
  /// Whether the density is negative anywhere.
  bool changes_sign() const { return changes_sign_; }
  Mark mark(double a) const { return a > 0 ? mark(a, std::pow(a, power_)) : Mark{}; }
  /// The largest value of the bound between two marks above a = 0.
  double highest(const Mark& from, const Mark& to) const;
  /// Null for an L below 1e-12, which is rare, and for a density that changes sign.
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
  /// The step at the start of each eighth of an octave of a, from `first_slot_` on.
  std::vector<std::uint32_t> step_of_slot_;
  std::int64_t first_slot_ = 0;
  bool changes_sign_ = false;
  /// The a at which each step starts.
  std::vector<double> starts_;
  Cumulative mass_;
  std::vector<Step> steps_;
  std::vector<Halves> halves_;
};

}  // namespace beamgrid::sampling
