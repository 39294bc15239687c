// Integrals of a smooth function against a weight that has many segments.
#pragma once

#include <functional>
#include <vector>

#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid::luminosity {

/// A binary tree over the segments. Each run of two or more of them has one rule of 16 nodes, which
/// integrates the weight times any polynomial of degree 15, however rough the weight is.
class Runs {
 public:
  /// Takes a node's weight and its place.
  using Sink = std::function<void(Estimate, double)>;
  /// Gives the sink such a rule for one segment.
  using Segment = std::function<void(std::size_t, const Sink&)>;

  Runs(std::vector<double> edges, const Segment& segment);

  /// Calls body(weight, place) at the nodes of a run of the tree: that of all the edges, or either
  /// half of a run, which is cut at (first + last) / 2.
  template <class Body>
  void for_nodes(std::size_t first, std::size_t last, const Body& body) const {
    const Rule& rule = rules_[(first + last) / 2];
    const double half_width = (edges_[last] - edges_[first]) / 2;
    for (std::size_t j = 0; j < rule.weights.size(); ++j) {
      body(Estimate{rule.weights[j], rule.error},
           edges_[first] + half_width * (1 + Basis::nodes()[j]));
    }
  }

  /// The same between any two edges, with runs no wider than `widest`. single(k) is called for each
  /// segment that is left over.
  template <class Single, class Body>
  void cover(std::size_t from, std::size_t to, double widest, const Single& single,
             const Body& body) const {
    const auto visit = [&](const auto& self, std::size_t first, std::size_t last) -> void {
      if (last <= from || first >= to) return;
      if (last - first == 1) {
        single(first);
      } else if (from <= first && last <= to && edges_[last] - edges_[first] <= widest) {
        for_nodes(first, last, body);
      } else {
        self(self, first, (first + last) / 2);
        self(self, (first + last) / 2, last);
      }
    };
    visit(visit, 0, edges_.size() - 1);
  }

 private:
  using Basis = Chebyshev<15>;
  struct Rule {
    Basis::Series weights;
    /// Of each weight.
    double error;
  };

  void find_rules(std::size_t first, std::size_t last, const Segment& segment);

  std::vector<double> edges_;
  /// Of each run, under its middle edge.
  std::vector<Rule> rules_;
};

}  // namespace beamgrid::luminosity
