// Functions of one variable as Chebyshev series on panels, which are split until the series fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "libgrid/internal/gauss.hpp"
#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {

/// Sorts the points, drops repeats and those outside [low, high], and adds both ends.
std::vector<double> partition(std::vector<double> points, double low, double high);

/// One or more functions, the columns, that share their panels. Immutable.
class Piecewise {
 public:
  using Basis = Chebyshev<15>;
  using Series = Basis::Series;
  /// Fills the value of each column at a point, with the error that this value already has.
  using Function = std::function<void(double, std::span<Estimate>)>;
  /// The same at many points, one point after the other.
  using Batch = std::function<void(std::span<const double>, std::span<Estimate>)>;

  /// An integral of the fit, compared with its value by an independent method.
  struct Comparison {
    double miss;
    /// The error that the fit states for it, and the size to which the miss is relative.
    double error;
    double size;
  };
  /// Compares integrals between two of the fit's edges.
  using Proof = std::function<std::vector<Comparison>(const Piecewise&, double low, double high)>;

  struct Goal {
    /// Relative to a column's largest value in the panel, or to its floor if that is larger.
    double tolerance = 0;
    /// One for each column.
    std::vector<double> floors{1e-290};
    /// A panel that starts at or above this has no floors.
    double floors_end = HUGE_VAL;
    /// After this many splits the fit stops, and the errors show what has not converged.
    std::size_t most_splits = 0;
    /// Rising places where the function may have a kink. Splits prefer them.
    std::vector<double> kinks{};
    /// Rising places at which the first column is checked, to find peaks between the nodes.
    std::vector<double> probes{};
    /// The argument is rounded as a number of at least this size is. It is 1 for the logarithm of a
    /// rounded number, and 0 for an argument that keeps its digits near 0.
    double unit = 1;
    /// If set, it gives the absolute misfit that a panel with these values at its nodes may have.
    std::function<double(const Series&)> allowed{};
    /// A peak between the nodes leaves no trace in the fit, but it is missing from an integral. So
    /// the panels that fail this proof are split until they pass. What is left counts as error, and
    /// above `proof_limit` it is a CheckFailed.
    Proof proof{};
    double proof_limit = 1e-6;
    /// Whether a proof of the whole range at once is enough, if it passes.
    bool one_proof = false;
    /// Whether to prepare for_nodes().
    bool rules = true;
  };

  Piecewise(const Function& function, const std::vector<double>& edges, const Goal& goal);
  Piecewise(const Batch& function, const std::vector<double>& edges, const Goal& goal);

  const std::vector<double>& edges() const { return edges_; }
  std::size_t columns() const { return panels_.front().columns.size(); }
  /// Whether every panel has reached the goal.
  bool converged() const;
  /// The panel that holds `at`, or the nearest one.
  std::size_t panel_of(double at) const { return cell_of(edges_, at); }

  void evaluate(std::size_t panel, double at, std::span<Estimate> columns) const {
    combine(panel, at, std::array{1.0}, columns);
  }
  /// Takes the columns as blocks of sums.size(), and adds up the blocks with these weights.
  void combine(std::size_t panel, double at, std::span<const double> weights,
               std::span<Estimate> sums) const;
  Estimate operator()(std::size_t panel, double at, std::size_t column = 0) const;
  Estimate operator()(double at) const { return (*this)(panel_of(at), at); }

  struct Integral {
    Estimate sum;
    /// About the integral of the absolute value.
    double size = 0;
  };
  Integral integral(double low, double high, std::size_t column = 0) const;

  bool has_rules() const { return !rules_.empty(); }
  /// A quadrature rule with one column f as the weight function:
  ///
  ///     ∫dt f(origin + t) g(t) = Σ weight g(t),    for t between `from` and `to`,
  ///
  /// where g is a polynomial of degree 15, and f is 0 outside its edges. It calls body(weight, t)
  /// at each node. With has_rules(), the number of nodes grows only as the logarithm of the number
  /// of panels.
  template <class Body>
  void for_nodes(double origin, double from, double to, const Body& body,
                 std::size_t column = 0) const {
    const auto visit = [&](const auto& self, std::size_t first, std::size_t last) -> void {
      const double low = edges_[first] - origin;
      const double high = edges_[last] - origin;
      if (high <= from || low >= to) return;
      if (last - first == 1) {
        for_nodes_of_panel<12>(column, first, origin, from, to, body);
      } else if (has_rules() && from <= low && high <= to) {
        for_nodes_of_run(column, first, last, origin, body);
      } else {
        self(self, first, (first + last) / 2);
        self(self, (first + last) / 2, last);
      }
    };
    visit(visit, 0, panels_.size());
  }

 private:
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
    /// The misfit over the allowed one.
    double excess;
    /// Where the panel is to be split.
    double split;
  };

  static Panel fit(const Batch& function, double low, double high, const Goal& goal);
  static void probe(Panel& panel, const Batch& function, double allowed, const Goal& goal);
  void split_worst(const Batch& function, const Goal& goal);
  std::vector<std::size_t> disproved(const Goal& goal, double& residue) const;
  void find_rules(std::size_t column, std::size_t first, std::size_t last);

  template <int N, class Body>
  void for_nodes_of_panel(std::size_t column, std::size_t k, double origin, double from, double to,
                          const Body& body) const {
    const double t = std::max(from, edges_[k] - origin);
    const double x = std::max(origin + from, edges_[k]);
    // The smaller of the two variables gives the width with more digits.
    const double width = std::fabs(t) < std::fabs(x) ? std::min(to, edges_[k + 1] - origin) - t
                                                     : std::min(origin + to, edges_[k + 1]) - x;
    for (const sampling::GaussNode& node : sampling::gauss_nodes<N>()) {
      Estimate weight;
      weight.add(node.weight * width, (*this)(k, x + node.place * width, column));
      body(weight, t + node.place * width);
    }
  }

  template <class Body>
  void for_nodes_of_run(std::size_t column, std::size_t first, std::size_t last, double origin,
                        const Body& body) const {
    const Column& rule = rules_[column][(first + last) / 2];
    const double half_width = (edges_[last] - edges_[first]) / 2;
    for (std::size_t j = 0; j < rule.series.size(); ++j) {
      body(Estimate{rule.series[j], rule.error},
           edges_[first] - origin + half_width * (1 + Basis::nodes()[j]));
    }
  }

  std::vector<double> edges_;
  std::vector<Panel> panels_;
  /// The panels form a binary tree of runs. These are each run's weights at its 16 Chebyshev nodes,
  /// under the column and the index of the run's middle edge.
  std::vector<std::vector<Column>> rules_;
};

}  // namespace beamgrid
