// Tests whether events follow a grid. Most of their spectrum in √ŝ is their process's, but within a
// per cent of the full energy it is the luminosity's, unless the process has a narrow peak there.
#pragma once

#include <array>
#include <optional>
#include <string>

#include "beamgrid/grid.hpp"

namespace beamgrid {

class OriginCheck {
 public:
  explicit OriginCheck(const Grid& grid);

  /// An event of the beams' own leptons, with τ = x+x-.
  void add(double tau, double weight, double mu);
  /// What speaks against the grid, if anything does.
  std::optional<std::string> warning() const;

 private:
  Grid grid_;
  /// In λ = ln(ŝ/s): where the window starts, and where its upper part does.
  std::array<double, 2> edges_;
  /// The weights in the lower and the upper part, and their squares in both.
  std::array<double, 2> sums_{};
  double squares_ = 0;
  double mu_ = 0;
};

}  // namespace beamgrid
