// A partonic cross section σ(ŝ): built in, a user's expression, or a user's table.
#pragma once

#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace beamgrid::xsec {

struct Process {
  std::string name;
  /// Empty where it is the user's own.
  std::string unit;
  /// Of ŝ in GeV².
  std::function<double(double)> sigma;
  /// Values of √ŝ near which a narrow feature may hide.
  std::vector<double> hints{};
  /// Values of √ŝ at which σ is known to have a kink.
  std::vector<double> kinks{};
  /// The cut on √ŝ if the user gives none.
  double default_min_mass = 0;
  /// The range of √ŝ in which σ is known.
  double known_from = 0;
  double known_to = std::numeric_limits<double>::infinity();
};

std::vector<std::string> built_in_names();
/// Born cross sections in pb. Throws ArgumentError for an unknown name.
Process built_in_process(const std::string& name);

/// From an expression in `s`, or from the path of a table.
Process users_process(const std::string& text);

}  // namespace beamgrid::xsec
