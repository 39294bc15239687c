#include "tools/physics/numerics/positive_table.hpp"

#include <algorithm>
#include <cmath>

namespace beamgrid {
namespace {

Piecewise logarithm_of(const std::function<double(double)>& f, std::vector<double> edges,
                       double size, double tolerance) {
  for (double& edge : edges) edge = std::log(edge);
  const auto logarithm = [&](double log_t, std::span<Estimate> value) {
    // The small term gives a zero a logarithm.
    value[0] = {std::log(f(std::exp(log_t)) + 1e-28 * size + 1e-290), 0};
  };
  // A formula such as 1 + tanh(t) is all rounding where it is small, and halving gains nothing.
  const auto allowed = [&](const Piecewise::Series& logs) {
    const double most = std::ranges::max(logs);
    return tolerance + 4e-15 * std::fabs(most) + std::min(1e-16 * size * std::exp(-most), 1.0);
  };
  return {logarithm,
          partition(edges, edges.front(), edges.back()),
          {.most_splits = 5000, .allowed = allowed}};
}

}  // namespace

PositiveTable::PositiveTable(const std::function<double(double)>& f,
                             const std::vector<double>& edges, double size, double tolerance)
    : logarithm_(logarithm_of(f, edges, size, tolerance)) {
  if (!logarithm_.converged()) throw CheckFailed("it is too rough to tabulate");
}

std::vector<double> PositiveTable::edges() const {
  std::vector<double> edges = logarithm_.edges();
  for (double& edge : edges) edge = std::exp(edge);
  return edges;
}

}  // namespace beamgrid
