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
constexpr std::size_t most_weights = 100'000'000;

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

// The spectrum at one energy, above that energy's cut.
struct Row {
  const MassSpectrum& spectrum;
  std::size_t index;
  double sqrt_s;
  double cut;
  std::span<double> values;

  double between(double low, double high) const {
    return spectrum.between(sqrt_s, std::max(low, cut), high).value;
  }
};

void warn_of_low_masses(const luminosity::Luminosity& table) {
  const Metadata& grid = table.pairs().grid.metadata();
  const double bottom =
      luminosity::lowest_tabulated_mass(grid, std::ranges::max(table.scope().energies));
  if (table.scope().lowest_mass < bottom) {
    warn(fmt::format(
        "masses below {:.4g} GeV have an extrapolated luminosity, which is good to about a tenth, "
        "since x is under the grid's x_min = {:g} there",
        bottom, grid.x_min));
  }
  if (const luminosity::ScaleWindow& lowest = table.scales().windows().front(); lowest.held) {
    warn(fmt::format(
        "masses below {:.4g} GeV have only a rough luminosity, since the scale mu can't "
        "follow them below the grid's range",
        lowest.high_mass));
  }
}

// A row of `columns` values for each energy, which fill(Row) computes. `name` is that of the
// masses.
template <class Fill>
std::vector<double> rows_of(const Grid& grid, const Request& request, const char* name,
                            double lowest, bool with_isr, std::size_t columns, const Fill& fill) {
  using namespace luminosity;
  const Metadata& metadata = grid.metadata();
  const std::size_t rows = request.energies.size();
  if (rows * columns > most_weights) {
    throw ArgumentError(fmt::format(
        "{} energies and {} {} would give {:.2g} values, and the limit is {:.0g}", rows, columns,
        name, static_cast<double>(rows * columns), static_cast<double>(most_weights)));
  }
  Scope scope = request.scope(metadata);
  scope.lowest_mass = std::max(lowest, request.lowest_cut(0));
  warn_of_beams(metadata, request, with_isr);
  check_polarised_weights(metadata, request, with_isr);
  if (with_isr)
    warn_of_states(metadata, request.pairs(),
                   std::min(scope.lowest_mass, request.mu.value_or(HUGE_VAL)));
  const Luminosity table({grid, request.pairs(), with_isr ? Losses::all : Losses::beams_alone},
                         scope);
  warn_of_low_masses(table);

  std::optional<MassSpectrum> shared;
  if (request.same_relative_spread()) shared.emplace(table, request.spread_at(0, metadata));
  std::vector<double> values(rows * columns);
  std::atomic<std::size_t> done = 0;
  parallel_for(rows, request.threads, [&](std::size_t k) {
    const double sqrt_s = request.energies[k];
    std::optional<MassSpectrum> own;
    if (!shared) own.emplace(table, request.spread_at(k, metadata), sqrt_s);
    fill(Row{own ? *own : *shared, k, sqrt_s, request.cut_at(k, 0),
             std::span(values).subspan(k * columns, columns)});
    if (request.progress) request.progress(static_cast<double>(++done) / static_cast<double>(rows));
  });
  const double highest = std::ranges::max(request.energies);
  if (scope.lowest_mass >= highest && std::ranges::count(values, 0) == std::ssize(values)) {
    warn(fmt::format(
        "all values are 0: the {} start at {:.9g} GeV, and sqrt(s) is only {:.9g} GeV. "
        "Are they in GeV?",
        scope.lowest_mass > lowest ? "masses above the cut" : name, scope.lowest_mass, highest));
  }
  return values;
}

// The indices of the nodes at which a smooth piece of σ starts, rising, and then the number of
// nodes.
std::vector<std::size_t> starts_of_pieces(const std::vector<double>& nodes,
                                          const std::vector<double>& breaks) {
  std::vector<std::size_t> starts{0, nodes.size()};
  for (const double mass : breaks) {
    std::size_t nearest = cell_of(nodes, mass);
    if (nodes[nearest + 1] - mass <= mass - nodes[nearest]) ++nearest;
    // A node that was computed may be off by rounding.
    if (!(std::fabs(nodes[nearest] - mass) <= 1e-12 * nodes[nearest])) {
      throw ArgumentError(fmt::format(
          "{} has {}, which is not one of the nodes: the nearest is {}. Add it to the nodes",
          spell::parameter("breaks"), mass, nodes[nearest]));
    }
    starts.push_back(nearest);
  }
  std::ranges::sort(starts);
  return starts;
}

// The nodes through which σ is a polynomial between node k and the next. They are taken from the
// two sides in turn, within the piece of σ that lies between the nodes `first` and `end`. A node
// that nearly coincides with the one before is passed over, since the two would get huge weights of
// opposite sign.
std::vector<std::size_t> stencil_of(const std::vector<double>& nodes, std::size_t k,
                                    std::size_t first, std::size_t end, std::size_t points) {
  const double apart = 1e-3 * (nodes[k + 1] - nodes[k]);
  const auto index = [&](auto place) { return static_cast<std::size_t>(place - nodes.begin()); };
  std::vector<std::size_t> stencil{k};
  std::size_t low = k;
  std::size_t high = k;
  for (int turn = 0, misses = 0; stencil.size() < points && misses < 2; ++turn) {
    // The first two turns go up, so that a cubic has two nodes on each side.
    const bool up = turn == 0 || turn % 2 == 1;
    const std::size_t next = up ? index(std::ranges::upper_bound(nodes, nodes[high] + apart))
                                : index(std::ranges::lower_bound(nodes, nodes[low] - apart)) - 1;
    const bool found = next >= first && next < end;
    misses = found || turn == 0 ? 0 : misses + 1;
    if (found) stencil.push_back((up ? high : low) = next);
  }
  return stencil;
}

// Adds the weights that the masses between `low` and `high` give to the nodes x of a stencil. In
// Newton's form, σ(m) = Σ_p σ[x_0..x_p] Π_(q<p) (m - x_q). So the integrals of those products are
// found first, and the transposed divided differences turn them into weights.
void add_interval(const Row& row, double low, double high, const std::vector<double>& nodes,
                  const std::vector<std::size_t>& stencil) {
  const auto x = [&](std::size_t p) { return nodes[stencil[p]]; };
  std::array<double, highest_degree + 1> sums{};
  row.spectrum.for_nodes(row.sqrt_s, std::max(low, row.cut), high, [&](Estimate node, double mass) {
    double weight = node.value;
    for (std::size_t p = 0; p < stencil.size(); ++p) {
      sums[p] += weight;
      weight *= std::clamp(mass, low, high) - x(p);
    }
  });
  for (std::size_t order = stencil.size() - 1; order > 0; --order) {
    for (std::size_t p = order; p < stencil.size(); ++p) {
      sums[p] /= x(p) - x(p - order);
      sums[p - 1] -= sums[p];
    }
  }
  for (std::size_t p = 0; p < stencil.size(); ++p) row.values[stencil[p]] += sums[p];
}

}  // namespace

std::vector<double> response(const Grid& grid, const Request& request,
                             const std::vector<double>& nodes, int degree, bool with_isr,
                             const std::vector<double>& breaks) {
  check_masses(nodes, "nodes");
  if (degree < 1 || degree > highest_degree)
    throw ArgumentError(fmt::format("{} is {}, and must be from 1 to {}",
                                    spell::parameter("degree"), degree, highest_degree));
  const std::vector<std::size_t> starts = starts_of_pieces(nodes, breaks);
  std::vector<std::vector<std::size_t>> stencils;
  for (std::size_t k = 0; k + 1 < nodes.size(); ++k) {
    const auto end = std::ranges::upper_bound(starts, k);
    stencils.push_back(stencil_of(nodes, k, end[-1], *end, degree + 1));
  }
  std::vector<double> missed(request.energies.size());
  const auto fill = [&](const Row& row) {
    for (std::size_t k = 0; k < stencils.size(); ++k)
      add_interval(row, nodes[k], nodes[k + 1], nodes, stencils[k]);
    const double above = row.between(nodes.back(), HUGE_VAL);
    row.values.back() += above;
    if (above != 0)
      missed[row.index] = std::fabs(above / std::reduce(row.values.begin(), row.values.end()));
  };
  std::vector<double> weights =
      rows_of(grid, request, "nodes", nodes.front(), with_isr, nodes.size(), fill);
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
  const auto fill = [&](const Row& row) {
    for (std::size_t k = 0; k < row.values.size(); ++k)
      row.values[k] = row.between(edges[k], edges[k + 1]);
  };
  return rows_of(grid, request, "bins", edges.front(), with_isr, edges.size() - 1, fill);
}

}  // namespace beamgrid::xsec
