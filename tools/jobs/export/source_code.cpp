#include "tools/jobs/export/source_code.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "beamgrid/grid.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_coefficients = 8'000'000;

void widen_shape(FlatGrid& flat, const TableSet& set) {
  for (const Term& term : set.terms) {
    const auto j = static_cast<std::size_t>(term.j);
    if (flat.rows.size() <= j) flat.rows.resize(j + 1, 1);
    flat.rows[j] = std::max<std::size_t>(flat.rows[j], term.i + 1);
  }
  flat.kappa_terms = std::max(flat.kappa_terms, set.kappa_terms);
}

void add_axis(FlatGrid& flat, const std::vector<double>& edges, bool logarithmic) {
  flat.axes.push_back(
      {edges.front(), edges.back(), logarithmic, flat.cells.size(), edges.size() - 1});
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    const double a = edges[k];
    const double b = edges[k + 1];
    const FlatGrid::Cell cell =
        logarithmic ? FlatGrid::Cell{b, std::log(std::sqrt(a) * std::sqrt(b)), 2 / std::log(b / a)}
                    : FlatGrid::Cell{b, (a + b) / 2, 2 / (b - a)};
    if (!std::isnormal(cell.scale)) {
      throw ArgumentError(fmt::format("can't export the grid's cell from {} to {}", a, b));
    }
    flat.cells.push_back(cell);
  }
}

void add_table(FlatGrid& flat, const TableSet& set, std::size_t table) {
  const std::size_t terms = flat.terms();
  if (flat.coefficients.size() + set.cells() * set.mu2_cells() * terms > most_coefficients) {
    throw ArgumentError(fmt::format(
        "the grid has more than {} coefficients, too many to export as source code: build it "
        "with a larger tolerance",
        most_coefficients));
  }
  std::vector<std::size_t> row_start(flat.rows.size());
  std::exclusive_scan(flat.rows.begin(), flat.rows.end(), row_start.begin(), std::size_t{0});
  for (std::size_t cell = 0; cell < set.cells(); ++cell) {
    for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
      const std::size_t first = flat.coefficients.size();
      flat.coefficients.resize(first + terms);
      const double* c = set.polynomial(table, cell, m);
      for (const Term& term : set.terms)
        flat.coefficients[first + row_start[term.j] + term.i] += *c++;
    }
  }
  for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
    const double* k = set.kappa_polynomial(table, m);
    flat.kappa_bar.insert(flat.kappa_bar.end(), k, k + set.kappa_terms);
    flat.kappa_bar.insert(flat.kappa_bar.end(), flat.kappa_terms - set.kappa_terms, 0.0);
  }
}

}  // namespace

FlatGrid::FlatGrid(const GridData& data) : rows{1} {
  for (const Density& density : data.of_kind(Kind::full)) {
    for (const TableRef ref : density.tables) {
      if (ref) widen_shape(*this, data.set(ref));
    }
  }
  std::map<int, std::size_t> axis_of_set;
  std::map<std::pair<int, int>, Entry> entry_of_table;
  const auto entry_of = [&](TableRef ref) {
    const TableSet& set = data.set(ref);
    const auto [axis, new_set] = axis_of_set.try_emplace(ref.set, axes.size());
    if (new_set) {
      add_axis(*this, set.x_edges, set.logarithmic);
      add_axis(*this, set.omx_edges, set.logarithmic);
      add_axis(*this, set.mu2_edges, true);
    }
    const auto [entry, new_table] = entry_of_table.try_emplace(
        {ref.set, ref.table}, Entry{true, 0, axis->second, coefficients.size() / terms(),
                                    kappa_bar.size() / kappa_terms});
    if (new_table) add_table(*this, set, static_cast<std::size_t>(ref.table));
    return entry->second;
  };
  for (const Density& density : data.of_kind(Kind::full)) {
    for (std::size_t n = 0; n < density.tables.size(); ++n) {
      entries.push_back(density.tables[n] ? entry_of(density.tables[n]) : Entry{});
      entries.back().factor = std::sqrt(data.metadata.components[n].weight);
    }
  }
  if (coefficients.empty()) throw ArgumentError("the grid holds no density to export");
}

std::size_t FlatGrid::terms() const {
  return std::accumulate(rows.begin(), rows.end(), std::size_t{0});
}

std::string literal(double value, char exponent) {
  std::string text = fmt::format("{}", value);
  const std::size_t letter = text.find('e');
  if (letter == std::string::npos) return text + exponent + '0';
  text[letter] = exponent;
  return text;
}

std::string horner(const std::vector<std::size_t>& rows,
                   const std::function<std::string(std::size_t)>& coefficient,
                   std::string_view ending) {
  std::string code;
  std::size_t next = std::accumulate(rows.begin(), rows.end(), std::size_t{0});
  for (std::size_t j = rows.size(); j-- > 0;) {
    for (std::size_t i = 0; i < rows[j]; ++i) {
      code += fmt::format("      row = {}{}{}\n", i == 0 ? "" : "row*u + ", coefficient(--next),
                          ending);
    }
    code +=
        fmt::format("      total = {}row{}\n", j + 1 == rows.size() ? "" : "total*v + ", ending);
  }
  return code;
}

}  // namespace beamgrid
