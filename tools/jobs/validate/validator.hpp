// Proves a grid against direct integration of the card that it holds.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tools/jobs/validate/subject.hpp"

namespace beamgrid {

struct ValidationOptions {
  /// Random points a table, beside those in every cell.
  std::size_t points = 1000;
  std::uint64_t seed = 1;
  /// By default the grid's own. For fixed nodes, that of its ISR model.
  std::optional<double> tolerance{};
  int threads = 1;
  /// Told the share of the work that is done, from any thread.
  std::function<void(double)> progress{};
};

struct Comparison {
  Use use;
  Fraction x = Fraction::from_x(0);
  double mu2 = 0;
  double grid = 0;
  double direct = 0;
  double error = -1;
};

/// The errors of one table, or of all.
struct Errors {
  std::size_t points = 0;
  double max = 0;
  double median = 0;
  /// The largest |Δκ̄|.
  double kappa_bar = 0;
  double sum_rule = 0;
  double first_moment = 0;
  /// The direct integration's own error, in the same measure.
  double integration = 0;
};

struct TableReport {
  Use first_use;
  std::size_t uses = 0;
  double tolerance = 0;
  Errors errors;
  Comparison worst;
  bool passed = false;
};

struct ErrorDot {
  Fraction x;
  float mu2;
  float error;
};

struct ValidationReport {
  std::string name;
  double tolerance = 0;
  double kappa_bar_tolerance = 0;
  std::vector<TableReport> tables;
  /// Over all tables, the errors of each scaled from its tolerance to the grid's.
  Errors errors;
  Comparison worst;
  /// For an error map: the points of the densities' tables, scaled likewise. At most a million.
  std::vector<ErrorDot> dots;
  std::vector<std::string> warnings;
  bool passed = false;
};

/// Throws CheckFailed if the grid is not even of the collider that its card describes.
ValidationReport validate(const Grid& grid, const ValidationOptions& options);

}  // namespace beamgrid
