#include "tools/jobs/xsec/response.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <numeric>

#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/xsec/warnings.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/mass_spectrum.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::xsec {
namespace {

using luminosity::MassSpectrum;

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

void check_polarised_weights(const Metadata& grid, const Request& request, bool with_isr) {
  if (!request.polarised()) return;
  if (grid.has_helicity && with_isr) {
    throw ArgumentError(fmt::format(
        "{}its polarised beams have a luminosity for each pair of helicities, which "
        "one set of weights can't hold. Use {}, or give {}",
        about(grid), spell::job("xsec"), spell::settings({{"pol_minus", "0"}, {"pol_plus", "0"}})));
  }
  if (with_isr) warn(check_polarisation(grid, request.partons, request.polarisation));
  warn(
      fmt::format("the weights are the same for any polarisation: sigma must be that of beams "
                  "with P- = {:g}, P+ = {:g}",
                  request.polarisation.minus, request.polarisation.plus));
}

// A row for each energy, which fill(spectrum, index of the energy, row) computes.
template <class Fill>
std::vector<double> rows_of(const Grid& grid, const Request& request, double lowest, bool with_isr,
                            std::size_t columns, const Fill& fill) {
  using namespace luminosity;
  const Metadata& metadata = grid.metadata();
  Scope scope = request.scope(metadata);
  scope.lowest_mass = std::max(lowest, request.min_mass.value_or(0));
  warn_of_beams(metadata, request, with_isr);
  check_polarised_weights(metadata, request, with_isr);
  if (const double bottom = lowest_tabulated_mass(metadata, std::ranges::max(request.energies));
      scope.lowest_mass < bottom) {
    warn(fmt::format(
        "masses below {:.4g} GeV have an extrapolated luminosity, which is good to about a tenth, "
        "since x is under the grid's x_min = {:g} there",
        bottom, metadata.x_min));
  }

  const Luminosity table({grid, request.partons, with_isr ? Losses::all : Losses::beams_alone},
                         scope);
  std::optional<MassSpectrum> shared;
  if (request.same_relative_spread())
    shared.emplace(table, request.spread_at(request.energies[0], metadata));
  const std::size_t rows = request.energies.size();
  std::vector<double> values(rows * columns);
  std::atomic<std::size_t> done = 0;
  parallel_for(rows, request.threads, [&](std::size_t k) {
    const double sqrt_s = request.energies[k];
    std::optional<MassSpectrum> own;
    if (!shared) own.emplace(table, request.spread_at(sqrt_s, metadata), sqrt_s);
    fill(own ? *own : *shared, k, std::span(values).subspan(k * columns, columns));
    if (request.progress) request.progress(static_cast<double>(++done) / static_cast<double>(rows));
  });
  return values;
}

// Adds the weights that the masses between two neighbouring nodes give to the nodes x. In Newton's
// form, σ(m) = Σ_p σ[x_0..x_p] Π_(q<p) (m - x_q). So the integrals of those products are found
// first, and the transposed divided differences turn them into weights.
void add_interval(const MassSpectrum& spectrum, double sqrt_s, double low, double high,
                  std::span<const double> x, std::span<double> weights) {
  std::array<double, highest_degree + 1> sums{};
  spectrum.for_nodes(sqrt_s, low, high, [&](Estimate node, double mass) {
    double weight = node.value;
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

std::vector<double> response(const Grid& grid, const Request& request,
                             const std::vector<double>& nodes, int degree, bool with_isr) {
  check_masses(nodes, "nodes");
  if (degree < 1 || degree > highest_degree)
    throw ArgumentError(fmt::format("{} is {}, and must be from 1 to {}",
                                    spell::parameter("degree"), degree, highest_degree));
  const std::size_t points = std::min<std::size_t>(degree + 1, nodes.size());
  std::vector<double> missed(request.energies.size());
  const auto fill = [&](const MassSpectrum& spectrum, std::size_t energy, std::span<double> row) {
    const double sqrt_s = request.energies[energy];
    for (std::size_t k = 1; k < nodes.size(); ++k) {
      const std::size_t first = std::min(k - std::min(k, points / 2), nodes.size() - points);
      add_interval(spectrum, sqrt_s, nodes[k - 1], nodes[k],
                   std::span(nodes).subspan(first, points), row.subspan(first, points));
    }
    const double above = spectrum.between(sqrt_s, nodes.back(), HUGE_VAL).value;
    row.back() += above;
    if (above != 0) missed[energy] = std::fabs(above / std::reduce(row.begin(), row.end()));
  };
  std::vector<double> weights = rows_of(grid, request, nodes.front(), with_isr, nodes.size(), fill);
  if (const auto worst = std::ranges::max_element(missed); *worst > 1e-6) {
    const double sqrt_s = request.energies[worst - missed.begin()];
    warn(fmt::format(
        "the nodes end at {:.9g} GeV, and at sqrt(s) = {:.9g} GeV {:.3g}% of the luminosity lies "
        "above them. Sigma is taken to be constant there: add higher nodes",
        nodes.back(), sqrt_s, 100 * *worst));
  }
  return weights;
}

std::vector<double> spectrum(const Grid& grid, const Request& request,
                             const std::vector<double>& edges, bool with_isr) {
  check_masses(edges, "edges");
  const auto fill = [&](const MassSpectrum& masses, std::size_t energy, std::span<double> row) {
    for (std::size_t k = 0; k < row.size(); ++k)
      row[k] = masses.between(request.energies[energy], edges[k], edges[k + 1]).value;
  };
  return rows_of(grid, request, edges.front(), with_isr, edges.size() - 1, fill);
}

}  // namespace beamgrid::xsec
