#include "tools/jobs/export/madgraph/madgraph_tables.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

#include "tools/jobs/export/source_code.hpp"

namespace beamgrid {
namespace {

/// For each set and key, the lowest cell that x may have, and then that of 1-x.
std::vector<std::size_t> guesses(const FlatGrid& flat) {
  std::vector<std::size_t> guess;
  for (std::size_t set = 0; set < flat.axes.size(); set += 3) {
    std::array<std::size_t, 2> passed{};
    for (std::int64_t key = lowest_key; key <= key_of(0.5); ++key) {
      const double t = key == lowest_key ? 0 : std::bit_cast<double>(key << key_shift);
      for (const std::size_t side : {0U, 1U}) {
        const FlatGrid::Axis& axis = flat.axes[set + side];
        std::size_t& k = passed[side];
        while (k + 1 < axis.cells && t >= flat.cells[axis.first_cell + k].upper) ++k;
        guess.push_back(axis.first_cell + k + 1);
      }
    }
  }
  return guess;
}

void add_cells(const FlatGrid& flat, FortranArrays& arrays) {
  constexpr double huge = std::numeric_limits<double>::max();
  std::vector<double> cells;
  for (const FlatGrid::Axis& axis : flat.axes) {
    for (std::size_t k = 0; k < axis.cells; ++k) {
      const FlatGrid::Cell& cell = flat.cells[axis.first_cell + k];
      cells.insert(cells.end(), {k + 1 == axis.cells ? huge : cell.upper, cell.centre, cell.scale});
    }
  }
  std::vector<double> logs;
  for (int j = 0; j < 128; ++j) {
    const double inverse = 1 / (1 + (j + 0.5) / 128);
    logs.insert(logs.end(), {inverse, -std::log(inverse)});
  }
  arrays.add("cells", cells, 3);
  arrays.add("logs", logs, 2);
  arrays.add("guess", guesses(flat));
}

/// The tables in twos that have the same cells, with their coefficients interleaved.
class Pairs {
 public:
  /// Where a table has gone.
  struct Place {
    FlatGrid::Entry pair;
    std::size_t lane;
  };

  explicit Pairs(const FlatGrid& flat) : flat_(flat) {}

  Place place(const FlatGrid::Entry& table) {
    if (const auto known = places_.find(table.first_polynomial); known != places_.end()) {
      return known->second;
    }
    const FlatGrid::Axis* axes = &flat_.axes[table.axis];
    const std::size_t terms = flat_.terms();
    const std::size_t kappa_terms = flat_.kappa_terms;
    const std::size_t size = (axes[0].cells + axes[1].cells) * axes[2].cells * terms;
    const std::size_t kappa_size = axes[2].cells * kappa_terms;
    const auto [open, is_new] = open_.try_emplace(
        table.axis, FlatGrid::Entry{true, 0, table.axis, coefficients.size() / (2 * terms),
                                    kappa_bar.size() / (2 * kappa_terms)});
    const Place place{open->second, is_new ? 0U : 1U};
    if (is_new) {
      coefficients.resize(coefficients.size() + 2 * size);
      kappa_bar.resize(kappa_bar.size() + 2 * kappa_size);
    } else {
      open_.erase(open);
    }
    for (std::size_t k = 0; k < size; ++k) {
      coefficients[2 * (place.pair.first_polynomial * terms + k) + place.lane] =
          flat_.coefficients[table.first_polynomial * terms + k];
    }
    for (std::size_t k = 0; k < kappa_size; ++k) {
      kappa_bar[2 * (place.pair.first_kappa * kappa_terms + k) + place.lane] =
          flat_.kappa_bar[table.first_kappa * kappa_terms + k];
    }
    return places_[table.first_polynomial] = place;
  }

  std::vector<double> coefficients;
  std::vector<double> kappa_bar;

 private:
  const FlatGrid& flat_;
  /// By a table's first polynomial.
  std::map<std::size_t, Place> places_;
  /// For an axis, the pair that has one table so far.
  std::map<std::size_t, FlatGrid::Entry> open_;
};

void add_steps(const FlatGrid& flat, const std::vector<FlatGrid::Entry>& steps,
               FortranArrays& arrays) {
  const auto add = [&](const std::string& name, auto value) {
    std::vector<decltype(value(FlatGrid::Entry{}))> values(steps.size());
    std::transform(steps.begin(), steps.end(), values.begin(), value);
    arrays.add(name, values);
  };
  const auto signed_index = [](std::size_t index) { return static_cast<std::int64_t>(index); };
  add("first", [&](const FlatGrid::Entry& e) { return flat.axes[e.axis + 2].first_cell + 1; });
  add("scales", [&](const FlatGrid::Entry& e) { return flat.axes[e.axis + 2].cells; });
  add("low", [&](const FlatGrid::Entry& e) { return flat.axes[e.axis + 1].low; });
  add("linear", [&](const FlatGrid::Entry& e) { return flat.axes[e.axis].logarithmic ? 0 : 1; });
  add("start", [&](const FlatGrid::Entry& e) {
    return signed_index(e.axis / 3) * 2 * (key_of(0.5) - lowest_key + 1) - 2 * lowest_key + 1;
  });
  add("polynomial", [&](const FlatGrid::Entry& e) {
    return signed_index(e.first_polynomial + 1) -
           signed_index((flat.axes[e.axis].first_cell + 1) * flat.axes[e.axis + 2].cells);
  });
  add("exponents", [](const FlatGrid::Entry& e) { return e.first_kappa + 1; });
}

}  // namespace

MadgraphTables madgraph_tables(const FlatGrid& flat, std::size_t components) {
  MadgraphTables tables;
  Pairs pairs(flat);
  std::vector<FlatGrid::Entry> steps;
  std::vector<std::size_t> first_step{1};
  std::vector<std::size_t> places(flat.entries.size());
  std::vector<double> factors(flat.entries.size());
  for (std::size_t first = 0; first < flat.entries.size(); first += components) {
    // By a pair's first polynomial.
    std::map<std::size_t, std::size_t> step_of;
    for (std::size_t e = first; e < first + components; ++e) {
      if (!flat.entries[e].held) continue;
      const auto [pair, lane] = pairs.place(flat.entries[e]);
      const auto [step, is_new] = step_of.try_emplace(pair.first_polynomial, step_of.size());
      if (is_new) steps.push_back(pair);
      places[e] = 2 * step->second + lane + 1;
      factors[e] = flat.entries[e].factor;
    }
    first_step.push_back(steps.size() + 1);
    tables.most_steps = std::max(tables.most_steps, step_of.size());
  }
  FortranArrays arrays;
  arrays.add("steps", first_step);
  arrays.add("place", places, components);
  arrays.add("factor", factors, components);
  add_steps(flat, steps, arrays);
  add_cells(flat, arrays);
  arrays.add("g", pairs.kappa_bar, 2 * flat.kappa_terms);
  arrays.add("c", pairs.coefficients, 2 * flat.terms());
  tables.arrays = arrays.text();
  return tables;
}

}  // namespace beamgrid
