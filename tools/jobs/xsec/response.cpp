#include "tools/jobs/xsec/response.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>

#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/xsec/mass_rule.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::xsec {
namespace {

constexpr int highest_degree = 7;

void check_masses(const std::vector<double>& masses, const char* name) {
  if (masses.size() < 2)
    throw ArgumentError(spell::parameter(name) + " must have at least two masses");
  for (std::size_t k = 0; k < masses.size(); ++k) {
    if (std::isfinite(masses[k]) && (k == 0 ? masses[k] >= 0 : masses[k] > masses[k - 1])) continue;
    throw ArgumentError(
        fmt::format("{} must be finite masses in GeV that rise from 0 or more, but {} {}",
                    spell::parameter(name), masses[k],
                    k == 0 ? "comes first" : fmt::format("follows {}", masses[k - 1])));
  }
}

std::vector<std::string> beam_warnings(const Metadata& grid, const Request& request, double lowest,
                                       bool with_isr) {
  const auto [low, high] = std::ranges::minmax(request.energies);
  const std::string too_high = energy_warning(grid, high);
  std::vector<std::string> warnings{too_high.empty() ? energy_warning(grid, low) : too_high,
                                    partons_warning(request.partons, grid),
                                    with_isr ? missing_photons(grid, request.partons) : "",
                                    weight_warning(grid, 0.005).value_or("")};
  if (const double bottom = high * std::sqrt(grid.x_min * std::exp(folding_shift(grid)));
      lowest < bottom) {
    warnings.push_back(fmt::format(
        "masses below {:.4g} GeV are left out, since x is under the grid's x_min = {:g} there",
        bottom, grid.x_min));
  }
  if (request.polarisation.plus != 0 || request.polarisation.minus != 0) {
    if (grid.has_helicity && with_isr) {
      throw ArgumentError(
          fmt::format("{}its polarised beams have a luminosity for each pair of helicities, which "
                      "one set of weights can't hold. Use {}, or give {}",
                      about(grid), spell::job("xsec"),
                      spell::settings({{"pol_minus", "0"}, {"pol_plus", "0"}})));
    }
    if (with_isr)
      warnings.push_back(check_polarisation(grid, request.partons, request.polarisation));
    warnings.push_back(
        fmt::format("the weights are the same for any polarisation: sigma must be that of beams "
                    "with P- = {:g}, P+ = {:g}",
                    request.polarisation.minus, request.polarisation.plus));
  }
  std::erase(warnings, "");
  return warnings;
}

// Calls fill(rule, √s, row) for each energy.
template <class Fill>
Weights rows_of(const Grid& grid, const Request& request, double lowest, bool with_isr,
                std::size_t columns, const Fill& fill) {
  lowest = std::max(lowest, request.min_mass.value_or(0));
  const std::size_t rows = request.energies.size();
  Weights weights{std::vector<double>(rows * columns),
                  beam_warnings(grid.metadata(), request, lowest, with_isr)};
  std::optional<MassRule> shared;
  if (!request.spread_in_gev) shared.emplace(grid, request, lowest, with_isr);
  std::atomic<std::size_t> done = 0;
  parallel_for(rows, request.threads, [&](std::size_t k) {
    const std::span<double> row = std::span(weights.values).subspan(k * columns, columns);
    if (shared) {
      fill(shared->at(request.energies[k]), k, row);
    } else {
      Request own = request;
      own.energies = {request.energies[k]};
      own.threads = 1;
      fill(MassRule(grid, own, lowest, with_isr).at(request.energies[k]), k, row);
    }
    if (request.progress) request.progress(static_cast<double>(++done) / static_cast<double>(rows));
  });
  return weights;
}

// Adds the part between two neighbouring nodes. In Newton's form σ is Σ_p σ[x_0..x_p] Π_(q<p) (m -
// x_q), so the integrals of those products are found, and the divided differences are then
// transposed.
void add_interval(const MassRule::AtEnergy& rule, double low, double high,
                  std::span<const double> x, std::span<double> weights) {
  std::array<double, highest_degree + 1> sums{};
  rule.for_nodes(low, high, [&](double weight, double mass) {
    for (std::size_t p = 0; p < x.size(); ++p) {
      sums[p] += weight;
      weight *= mass - x[p];
    }
  });
  for (std::size_t order = x.size() - 1; order > 0; --order) {
    for (std::size_t p = order; p < x.size(); ++p) {
      sums[p] /= x[p] - x[p - order];
      sums[p - 1] -= sums[p];
    }
  }
  for (std::size_t p = 0; p < x.size(); ++p) weights[p] += sums[p];
}

}  // namespace

Weights response(const Grid& grid, const Request& request, const std::vector<double>& nodes,
                 int degree, bool with_isr) {
  check_masses(nodes, "nodes");
  if (degree < 1 || degree > highest_degree)
    throw ArgumentError(fmt::format("{} is {}, and must be from 1 to {}",
                                    spell::parameter("degree"), degree, highest_degree));
  const std::size_t points = std::min<std::size_t>(degree + 1, nodes.size());
  std::vector<double> missed(request.energies.size());
  const auto fill = [&](const MassRule::AtEnergy& rule, std::size_t energy, std::span<double> row) {
    for (std::size_t k = 1; k < nodes.size(); ++k) {
      const std::size_t first = std::min(k - std::min(k, points / 2), nodes.size() - points);
      add_interval(rule, nodes[k - 1], nodes[k], std::span(nodes).subspan(first, points),
                   row.subspan(first, points));
    }
    const double above = rule.between(nodes.back(), HUGE_VAL);
    row.back() += above;
    if (above != 0) missed[energy] = std::fabs(above / std::reduce(row.begin(), row.end()));
  };
  Weights weights = rows_of(grid, request, nodes.front(), with_isr, nodes.size(), fill);
  if (const auto worst = std::ranges::max_element(missed); *worst > 1e-6) {
    const double sqrt_s = request.energies[worst - missed.begin()];
    weights.warnings.push_back(fmt::format(
        "the nodes end at {:.9g} GeV, and at sqrt(s) = {:.9g} GeV {:.3g}% of the luminosity lies "
        "above them. Sigma is taken to be constant there: add higher nodes",
        nodes.back(), sqrt_s, 100 * *worst));
  }
  return weights;
}

Weights spectrum(const Grid& grid, const Request& request, const std::vector<double>& edges,
                 bool with_isr) {
  check_masses(edges, "edges");
  const auto fill = [&](const MassRule::AtEnergy& rule, std::size_t, std::span<double> row) {
    for (std::size_t k = 0; k < row.size(); ++k) row[k] = rule.between(edges[k], edges[k + 1]);
  };
  return rows_of(grid, request, edges.front(), with_isr, edges.size() - 1, fill);
}

}  // namespace beamgrid::xsec
