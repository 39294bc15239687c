// Proves a grid against direct integration of the card that it holds.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "formats/grid/identity.hpp"
#include "tools/jobs/validate/subject.hpp"

namespace beamgrid {

struct ValidationOptions {
  /// The number of random points for each table, in addition to the fixed points in every cell.
  std::size_t points = 1000;
  std::uint64_t seed = 1;
  /// The default is the grid's tolerance or, if its card fixes the nodes, that of its ISR model.
  std::optional<double> tolerance{};
  int threads = 1;
  /// Called with the fraction of the work that is done, from any thread.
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

/// The errors of one table, or of all tables.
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
  /// identity_members() of the grid.
  Json::Members identity;
  double tolerance = 0;
  double kappa_bar_tolerance = 0;
  std::vector<TableReport> tables;
  /// The errors of all tables. Each table's are multiplied by the grid's tolerance over the
  /// table's.
  Errors errors;
  Comparison worst;
  /// For the error map: the probes of the densities' tables, with errors scaled in the same way. At
  /// most a million are kept.
  std::vector<ErrorDot> dots;
  bool passed = false;
};

/// Throws CheckFailed if the grid's beams, components or partons differ from those of its card.
ValidationReport validate(const Grid& grid, const ValidationOptions& options);

/// The report as a table, as JSON, and as a map of its errors.
std::string validation_table(const ValidationReport& report);
std::string validation_json(const ValidationReport& report);
std::string validation_svg(const ValidationReport& report);

}  // namespace beamgrid
