// Functions of one variable as Chebyshev series on panels, which are refined until they fit.
#pragma once

#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "tools/physics/luminosity/runs.hpp"
#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid::luminosity {

/// Sorts the points, drops repeats and those outside [low, high], and adds both ends.
std::vector<double> partition(std::vector<double> points, double low, double high);

/// One or more columns that share their panels.
class Piecewise {
 public:
  static constexpr int nodes = 16;
  using Basis = Chebyshev<nodes - 1>;
  using Series = Basis::Series;
  /// Fills each column at a point, with the error that it already has.
  using Function = std::function<void(double, std::span<Estimate>)>;
  /// The same at many points, one after the other.
  using Batch = std::function<void(std::span<const double>, std::span<Estimate>)>;

  struct Goal {
    /// Relative to a column's largest size in the panel, or to its floor.
    double tolerance = 0;
    /// One for each column.
    std::vector<double> floors{1e-290};
    /// A panel that starts at or above this has no floors.
    double floors_end = HUGE_VAL;
    /// Past this, what has not converged shows in the errors.
    std::size_t most_splits = 0;
    /// Rising places where the function may have a kink. A panel is split there if it can be.
    std::vector<double> kinks{};
    /// Rising places where the first column is checked, to find what hides between the nodes.
    std::vector<double> probes{};
    /// From this many panels on, a function of one column gets its runs().
    std::size_t many_panels = 400;
  };

  Piecewise(const Function& function, const std::vector<double>& edges, const Goal& goal);
  Piecewise(const Batch& function, const std::vector<double>& edges, const Goal& goal);

  /// Takes the columns as blocks of equal size, and gives the sum of the blocks with these weights.
  Piecewise combined(std::span<const double> weights) const;

  const std::vector<double>& edges() const { return edges_; }
  /// The panel that holds `at`, or the nearest.
  std::size_t panel_of(double at) const { return cell_of(edges_, at); }
  void evaluate(std::size_t panel, double at, std::span<Estimate> columns) const;
  /// The first column.
  Estimate operator()(std::size_t panel, double at) const;

  /// The first column as a weight, or null where the panels are too few for that to pay.
  const Runs* runs() const { return runs_.get(); }
  /// Fewer panels than this are integrated faster one by one.
  static constexpr std::size_t short_run = 8;

 private:
  Piecewise() = default;

  struct Column {
    Series series;
    double error;
  };
  struct Panel {
    double low;
    double high;
    double centre;
    double half_width;
    std::vector<Column> columns;
    /// The misfit over what is allowed.
    double excess;
    /// Where to split it.
    double split;
  };

  static Panel fit(const Batch& function, double low, double high, const Goal& goal);
  static void probe(Panel& panel, const Batch& function, double allowed, const Goal& goal);

  std::vector<double> edges_;
  std::vector<Panel> panels_;
  std::shared_ptr<const Runs> runs_;
};

}  // namespace beamgrid::luminosity
