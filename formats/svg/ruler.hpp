// An axis with its final limits: where a value falls on it, and where its ticks stand.
#pragma once

#include <string>
#include <vector>

#include "formats/svg/figure.hpp"

namespace beamgrid::plot {

struct Tick {
  double share;
  /// Empty for a minor tick.
  std::string label;
};

class Ruler {
 public:
  /// A limit that the axis does not give lies beyond the `values`, by `margin` times their range.
  Ruler(const Axis& axis, const std::vector<double>& values, double margin);

  /// Whether the value is finite and, on a log axis, positive. It may lie outside the limits.
  bool takes(double value) const;
  /// The value's position: 0 at one limit and 1 at the other. A log axis puts values ≤ 0 far below
  /// its lower limit.
  double share(double value) const;
  /// About `labels` ticks with a label, or fewer, and minor ticks between them.
  std::vector<Tick> ticks(int labels) const;

 private:
  std::vector<Tick> linear_ticks(int labels) const;
  std::vector<Tick> log_ticks(int labels) const;
  void add_tick(std::vector<Tick>& ticks, double value, std::string label) const;

  bool log_;
  bool reversed_;
  /// The limits, or their decimal logarithms.
  double low_ = 0;
  double high_ = 1;
};

}  // namespace beamgrid::plot
