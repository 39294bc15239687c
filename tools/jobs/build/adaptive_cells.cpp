// The second step of a build: cells for the reader, each as wide as the tolerance allows.
#include <fmt/format.h>

#include <bit>
#include <cstdint>
#include <optional>

#include "tools/jobs/build/tables.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace {

// A cell may use this much of the tolerance at the points where it is checked. The rest covers the
// points between them, and the survey's error.
constexpr double checked_share = 0.6;
// Of the tolerance, the dependence on μ may use this much.
constexpr double share_in_mu = 0.2;
constexpr std::size_t most_cells = 10000;
constexpr std::size_t most_mu2_cells = 200;

struct Cell {
  Interval t;
  std::vector<CellFit::Result> tables;
  /// The largest ratio of an error to the allowed error, and the index of the table that has it.
  double load = 0;
  std::size_t worst = 0;
};

std::vector<CellFit> make_fits(const std::vector<const Survey*>& surveys, std::size_t degree,
                               const std::vector<double>& mu2_edges) {
  std::vector<CellFit> fits;
  fits.reserve(surveys.size());
  for (const Survey* survey : surveys) fits.emplace_back(*survey, degree, mu2_edges);
  return fits;
}

// Halves each cell in ln μ² until a polynomial of this degree follows every table across it.
std::vector<double> place_mu2_edges(const std::vector<const Survey*>& surveys,
                                    std::vector<double> edges, std::size_t degree) {
  for (std::size_t k = 0; k + 1 < edges.size();) {
    const Interval cell{edges[k], edges[k + 1]};
    const std::vector<CellFit> fits = make_fits(surveys, degree, {cell.a, cell.b});
    const auto miss = std::find_if(fits.begin(), fits.end(), [](const CellFit& fit) {
      return fit.error_in_mu(0) > share_in_mu * fit.survey().tolerance();
    });
    if (miss == fits.end()) {
      ++k;
    } else if (edges.size() <= most_mu2_cells && cell.width() > 1e-6) {
      edges.insert(edges.begin() + static_cast<std::ptrdiff_t>(k) + 1, cell.at(0));
    } else {
      throw CheckFailed(fmt::format(
          "{}: the tolerance {:g} can't be reached near mu = {:.4g} GeV: φ̄ is too small or too "
          "noisy there for double precision. Ask for a larger tolerance, or a narrower range of mu",
          miss->survey().source().describe(), miss->survey().tolerance(), std::sqrt(cell.a)));
    }
  }
  return edges;
}

// The lower edge of a cell that is about `width` wide in ln t. It is rounded up to a value at which
// the reader's lookup table, indexed by the leading bits of t, changes its slot. The reader then
// finds the cell without a search.
double lower_edge(double upper, double width, double lowest) {
  const double wanted = upper * std::exp(-width);
  if (wanted <= lowest * (1 + 1e-3 * std::min(width, 1.0))) return lowest;
  const std::uint64_t slot = ((std::bit_cast<std::uint64_t>(wanted) - 1) >> slot_shift) + 1;
  const auto aligned = std::bit_cast<double>(slot << slot_shift);
  return aligned < upper ? aligned : wanted;
}

Cell try_cell(const std::vector<CellFit>& fits, Half half, Interval t) {
  Cell cell{t, {}};
  for (const CellFit& fit : fits) {
    cell.tables.push_back(fit.fit(half, t));
    const double load = cell.tables.back().error / (checked_share * fit.survey().tolerance());
    if (load > cell.load) {
      cell.load = load;
      cell.worst = cell.tables.size() - 1;
    }
  }
  return cell;
}

// A polynomial overshoots at a jump. So the narrow cell that holds one keeps only its mean, which
// lies between the values on either side.
void flatten(Cell& cell) {
  for (CellFit::Result& table : cell.tables) {
    for (Matrix& c : table.chebyshev) {
      for (std::size_t i = 1; i < c.rows(); ++i) std::fill(c.row(i).begin(), c.row(i).end(), 0.0);
    }
    table.error = 0;
  }
}

// Nearly the widest cell that ends at `upper` and passes. The error grows as width^(degree+1),
// which guides the search, and the widths that passed and failed bracket it.
Cell widest_cell(const std::vector<CellFit>& fits, Half half, Interval rest, double width,
                 std::size_t degree, bool jumps_allowed) {
  constexpr double close_enough = 1.08;
  std::optional<Cell> best;
  double failed = 1e300;
  for (;;) {
    const Interval t{lower_edge(rest.b, width, rest.a), rest.b};
    if (best && t.a >= best->t.a) return *best;
    Cell cell = try_cell(fits, half, t);
    const double factor =
        std::pow(0.9 / (cell.load + 1e-30), 1.0 / static_cast<double>(degree + 1));
    if (cell.load <= 1) {
      if (t.a == rest.a || factor < close_enough) return cell;
      best = std::move(cell);
    } else if (t.width() < Survey::narrowest) {
      const Survey& survey = fits[cell.worst].survey();
      if (!jumps_allowed) survey.fail(fraction_at(half, t.a), cell.tables[cell.worst].error);
      flatten(cell);
      return cell;
    } else {
      failed = t.width();
    }
    width = t.width() * std::clamp(factor, 0.25, 4.0);
    if (!best) {
      width = std::min(width, failed / close_enough);
      continue;
    }
    const double passed = best->t.width();
    if (failed < passed * close_enough * close_enough) return *best;
    if (width < passed * close_enough || width > failed / close_enough)
      width = std::sqrt(passed * failed);
  }
}

// Lays cells from t = 1/2 down to the end of the range, each as wide as it can be, and returns them
// in rising order.
std::vector<Cell> place_cells(const std::vector<CellFit>& fits, Half half, const SurveyPlan& plan,
                              std::size_t degree) {
  std::vector<Cell> cells;
  Interval rest{half == Half::low ? plan.x_min : smallest_omx, 0.5};
  for (double width = 0.25; rest.b > rest.a; rest.b = cells.back().t.a) {
    cells.push_back(widest_cell(fits, half, rest, width, degree, plan.jumps_allowed));
    plan.progress(0);
    width = 1.15 * cells.back().t.width();
    if (cells.size() > most_cells) {
      const Cell& last = cells.back();
      fits[last.worst].survey().fail(fraction_at(half, last.t.a), last.tables[last.worst].error);
    }
  }
  std::reverse(cells.begin(), cells.end());
  return cells;
}

}  // namespace

Tabulated adaptive_cells(const std::vector<const Survey*>& surveys, const SurveyPlan& plan,
                         std::size_t degree) {
  Tabulated result;
  TableSet& set = result.set;
  const bool depends_on_mu = surveys.front()->source().radiated.has_value();
  set.tables = surveys.size();
  set.terms = triangle_terms(degree, depends_on_mu);
  // The highest power of v has no partner in u. Where a density grows as a high power of μ, as the
  // heavy states do, relying on that term would leave very narrow cells in t.
  const bool steep = surveys.front()->source().traits.family != 0;
  set.mu2_edges = place_mu2_edges(surveys, plan.mu2_edges, steep ? degree - 1 : degree);
  const std::vector<CellFit> fits = make_fits(surveys, degree, set.mu2_edges);

  PerHalf<std::vector<Cell>> cells;
  parallel_for(both_halves.size(), plan.threads, [&](std::size_t k) {
    cells[both_halves[k]] = place_cells(fits, both_halves[k], plan, degree);
  });
  for (const Half half : both_halves) {
    std::vector<double>& edges = half == Half::low ? set.x_edges : set.omx_edges;
    for (const Cell& cell : cells[half]) edges.push_back(cell.t.a);
    edges.push_back(0.5);
  }

  for (std::size_t table = 0; table < fits.size(); ++table) {
    const double factor = surveys[table]->source().traits.tolerance_factor;
    for (const Half half : both_halves) {
      for (const Cell& cell : cells[half]) {
        result.accuracy = std::max(result.accuracy, cell.tables[table].error / factor);
        for (const Matrix& chebyshev : cell.tables[table].chebyshev) {
          const std::vector<double> powers = fits[table].powers(chebyshev, set.terms);
          set.coefficients.insert(set.coefficients.end(), powers.begin(), powers.end());
        }
      }
    }
  }
  return result;
}

}  // namespace beamgrid
