#include "tools/physics/luminosity/runs.hpp"

namespace beamgrid::luminosity {

Runs::Runs(std::vector<double> edges, const Segment& segment)
    : edges_(std::move(edges)), rules_(edges_.size()) {
  find_rules(0, edges_.size() - 1, segment);
}

// Finds the rule for the segments from `first` to `last`, and for all smaller runs in them. A rule
// is exact for the weight w times any polynomial of degree 15 if it gives the 16 moments
//
//     m_k = ∫dx w(x) T_k(x)
//
// of the Chebyshev polynomials on the run. Each T_k is such a polynomial on either half of the run
// too, so the rules of the halves give m_k exactly. The transposed Chebyshev transform then turns
// the moments into weights at the Chebyshev nodes.
void Runs::find_rules(std::size_t first, std::size_t last, const Segment& segment) {
  if (last - first < 2) return;
  const std::size_t middle = (first + last) / 2;
  const double half_width = (edges_[last] - edges_[first]) / 2;
  Basis::Series moments{};
  double error = 0;
  const auto add = [&](Estimate weight, double at) {
    const Basis::Series T = Basis::polynomials((at - edges_[first]) / half_width - 1);
    for (std::size_t k = 0; k < T.size(); ++k) moments[k] += weight.value * T[k];
    error += weight.error;
  };
  for (const auto& [from, to] : {std::pair(first, middle), std::pair(middle, last)}) {
    find_rules(from, to, segment);
    if (to - from == 1) {
      segment(from, add);
    } else {
      for_nodes(from, to, add);
    }
  }
  static const Matrix transform = chebyshev_transform(moments.size() - 1).transposed();
  rules_[middle] = {Basis::each([&](auto j) { return Basis::dot(moments, transform.row(j)); }),
                    error / static_cast<double>(moments.size())};
}

}  // namespace beamgrid::luminosity
