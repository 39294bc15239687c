#include "tools/physics/luminosity/tau_table.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <numbers>

#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/convolution.hpp"

namespace beamgrid::luminosity {
namespace {

using sampling::from_q;
using sampling::to_q;

// Calls body(τ, n, term), where the terms of column n add up to ∫dτ L_n between two values of q. In
// q the integrand is L̄ (1-τ)^e, a falling exponential. Past the last edge L̄ is constant, and ∫dτ
// (1-τ)^(e-1) is (1-τ)^e / e.
template <class Body>
void integrate_table(const Piecewise& regular, std::span<const double> exponents, double from,
                     double to, const Body& body) {
  const double step = std::min(1.0, 8 / std::ranges::max(exponents));
  std::vector<double> points = regular.edges();
  for (int k = 0; - k * step > from; ++k) points.push_back(-k * step);
  for (int k = 1; k * k * step < 700; ++k) points.push_back(std::max(from, 0.0) + k * k * step);
  points = partition(points, from, std::min(to, std::max(regular.edges().back(), from + 36)));
  std::vector<Estimate> values(exponents.size());
  const auto add = [&](double q, const auto& weight) {
    regular.evaluate(regular.panel_of(q), q, values);
    const Fraction tau = from_q(q);
    const double log_omtau = q > 0 ? -q - std::numbers::ln2 : std::log(tau.omx());
    const double jacobian = q > 0 ? 1 : tau.x() / tau.omx();
    for (std::size_t n = 0; n < values.size(); ++n) {
      Estimate term;
      term.add(weight(exponents[n]) * jacobian * std::exp(exponents[n] * log_omtau), values[n]);
      body(tau, n, term);
    }
  };
  for (std::size_t k = 1; k < points.size(); ++k) {
    const double width = points[k] - points[k - 1];
    for (const sampling::GaussNode& node : sampling::gauss_nodes<12>())
      add(points[k - 1] + node.place * width, [&](double) { return node.weight * width; });
  }
  if (to == HUGE_VAL) add(points.back(), [](double e) { return 1 / e; });
}

// Compares the table's moments in τ with those that the two beams give. All scales share their
// panels and their peaks, so the first scale proves them all.
Piecewise::Proof moments_proof(Convolution& convolution, double last_cell) {
  return [&convolution, last_cell, exponents = convolution.exponents(),
          known = std::map<double, std::vector<double>>()](const Piecewise& regular, double low,
                                                           double high) mutable {
    const std::size_t count = exponents.size();
    std::vector<Piecewise::Comparison> moments(Convolution::powers * count);
    if (low > Convolution::last_moment) return moments;
    if (high > Convolution::last_moment || high == last_cell) high = HUGE_VAL;
    integrate_table(regular, exponents, low, high, [&](Fraction tau, std::size_t n, Estimate term) {
      double power = 1;
      for (std::size_t k = n; k < moments.size(); k += count, power *= tau.x()) {
        moments[k].miss += power * term.value;
        moments[k].error += power * term.error;
        moments[k].size += power * std::fabs(term.value);
      }
    });
    for (const auto& [q, sign] : {std::pair(low, -1), {high, 1}}) {
      if (q == HUGE_VAL) continue;
      if (!known.contains(q)) known[q] = convolution.moments_above(q);
      for (std::size_t k = 0; k < moments.size(); ++k) {
        moments[k].miss += sign * known[q][k];
        moments[k].size = std::max(moments[k].size, std::fabs(known[q][k]));
      }
    }
    for (Piecewise::Comparison& moment : moments) moment.miss = std::fabs(moment.miss);
    return moments;
  };
}

// Where a column is below a millionth of its largest value, its error is measured against that
// floor, as is the grid's own.
std::vector<double> floors_of(const Piecewise::Function& convolution, std::size_t count) {
  std::vector<double> floors(count, 1e-290);
  std::vector<Estimate> values(count);
  for (const double q : {-4.0, -2.0, 0.0, 1.5, 3.0, 5.0, 8.0, 12.0, 18.0}) {
    convolution(q, values);
    for (std::size_t n = 0; n < count; ++n) {
      floors[n] = std::max(floors[n], 1e-6 * std::fabs(values[n].value));
    }
  }
  return floors;
}

// Fits L̄, and fills the exponent e of each column.
Piecewise regular_part(const Grid& grid, const PairGroup& group, const std::vector<Scale>& scales,
                       double tau_min, double tau_max, std::vector<double>& exponents) {
  std::vector<Convolution> convolutions;
  for (const Scale scale : scales) {
    std::ranges::copy(convolutions.emplace_back(grid, group, scale).exponents(),
                      std::back_inserter(exponents));
  }
  const Piecewise::Function convolution = [&](double q, std::span<Estimate> sums) {
    const std::size_t count = group.components.size();
    for (std::size_t k = 0; k < scales.size(); ++k)
      convolutions[k](q, sums.subspan(k * count, count));
  };
  // The grid's cells are narrow where the densities vary, so each first panel spans four cells.
  const std::vector<double>& cells = group.edges;
  std::vector<double> edges{0};
  for (std::size_t k = 0; k < cells.size(); k += 4) edges.push_back(cells[k]);
  // In MS-bar L̄ grows as q⁴, while its weight falls. A panel's error follows its largest value, so
  // none may span much of that growth.
  for (int q = 5; q < cells.back(); q *= 2) edges.push_back(q);
  const double first = std::max(cells.front(), to_q(Fraction::from_x(tau_min)));
  const double last =
      tau_max < 1 ? std::max(to_q(Fraction::from_x(tau_max)), first + 1) : cells.back();
  // The tables jump between their cells by as much as their error, and no panel can fit that.
  const double tolerance = std::clamp(grid.metadata().accuracy, 1e-8, 1e-7);
  try {
    return {convolution,
            partition(edges, first, last),
            {.tolerance = tolerance,
             .floors = floors_of(convolution, exponents.size()),
             .most_splits = 300,
             .kinks = cells,
             .proof = moments_proof(convolutions.front(), cells.back()),
             .proof_limit = allowed_error(grid.metadata()),
             .one_proof = true,
             .rules = false}};
  } catch (const CheckFailed& error) {
    throw CheckFailed(about(grid.metadata()) +
                      "its luminosity can't be tabulated: " + error.cause());
  }
}

}  // namespace

TauTable::TauTable(const Grid& grid, const PairGroup& group, const std::vector<Scale>& scales,
                   double tau_min, double tau_max)
    : regular_(regular_part(grid, group, scales, tau_min, tau_max, exponents_)) {
  const std::vector<Estimate> first = regular_at(edges().front());
  const std::vector<Estimate> above = regular_at(edges().front() + 1);
  for (std::size_t n = 0; n < first.size(); ++n) {
    const double ratio = above[n].value / first[n].value;
    slopes_.push_back(ratio > 0 ? std::clamp(std::log(ratio), -2.0, 2.0) : 0);
  }
}

std::vector<Estimate> TauTable::regular_at(double q) const {
  std::vector<Estimate> columns(exponents_.size());
  regular_.evaluate(regular_.panel_of(q), q, columns);
  return columns;
}

std::vector<Estimate> TauTable::scaled(Fraction tau) const {
  const double q = to_q(tau);
  const double below = std::min(q - edges().front(), 0.0);
  const double log_omtau = std::log(tau.omx());
  std::vector<Estimate> columns = regular_at(q);
  for (std::size_t n = 0; n < columns.size(); ++n) {
    const double factor = std::exp(exponents_[n] * log_omtau + slopes_[n] * below);
    columns[n] = {factor * columns[n].value, factor * columns[n].error};
  }
  return columns;
}

std::vector<TauTable::End> TauTable::end(double width) const {
  std::vector<End> ends(exponents_.size());
  integrate_table(regular_, exponents_, to_q(from_log(-width)), HUGE_VAL,
                  [&](Fraction tau, std::size_t n, Estimate term) {
                    ends[n].integral.add(1, term);
                    ends[n].first_moment += term.value * tau.omx();
                  });
  return ends;
}

}  // namespace beamgrid::luminosity
