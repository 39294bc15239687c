#include <fmt/format.h>
#include "tools/jobs/diff/diff.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/access.hpp"
#include "tools/physics/collider/isr/isr.hpp"
#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/error_measure.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace {

constexpr double most_points = 2e8;

/// One component of one parton in one beam, in one grid.
struct ComparedTable {
  /// The grid through which the table is read: the view of Δφ for a helicity table.
  const Grid& grid;
  /// Null if the grid lacks the table.
  const TableSet* set = nullptr;
  /// Where φ is a δ(1-x), its factor.
  double delta = 0;
};

ComparedTable table_of(const Grid& grid, const Grid& served, const Change& place) {
  const GridData& data = detail::Access::data(grid);
  const Density* density = data.density(place.beam, place.parton, full_kind(place.helicity));
  if (density == nullptr || place.component >= grid.components()) return {served};
  const TableRef ref = density->tables[place.component];
  const Component& component = data.metadata.components[place.component];
  if (!data.metadata.has_isr && component.delta[place.beam] &&
      component.particle[place.beam] == place.parton) {
    return {served, nullptr, std::sqrt(component.weight)};
  }
  if (!ref || component.weight == 0) return {served};
  return {served, &data.set(ref)};
}

/// Chebyshev-Lobatto points in each cell of the merged lists of edges, between `low` and `high`.
std::vector<double> sample_axis(std::vector<double> edges, const std::vector<double>& others,
                                double low, double high, int degree) {
  edges.insert(edges.end(), others.begin(), others.end());
  edges.insert(edges.end(), {low, high});
  std::erase_if(edges, [&](double edge) { return edge < low || edge > high; });
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());

  // Many cells are narrow cells, in each of which the difference has few extrema.
  const int steps = edges.size() > 500 ? 2 : std::max(4, degree + 2 - degree % 2);
  const std::vector<double> nodes = lobatto_nodes(static_cast<std::size_t>(steps));
  std::vector<double> points;
  for (std::size_t cell = 0; cell + 1 < edges.size(); ++cell) {
    const double a = edges[cell];
    const double b = edges[cell + 1];
    for (int k = 0; k < steps; ++k) {
      const double share = (1 + nodes[k]) / 2;
      points.push_back(a == 0 ? b * share : std::min(a * std::pow(b / a, share), b));
    }
  }
  points.push_back(high);
  return points;
}

/// A finer list of points around `centre`, out to its two neighbours in `points`.
std::vector<double> closer(const std::vector<double>& points, double centre) {
  const auto at = std::lower_bound(points.begin(), points.end(), centre);
  std::vector<double> near{centre};
  for (const double neighbour :
       {at == points.begin() ? *at : at[-1], at + 1 == points.end() ? *at : at[1]}) {
    for (const double share : {0.25, 0.5, 0.75, 1.0}) {
      near.push_back(std::lerp(centre, neighbour, share));
    }
  }
  std::sort(near.begin(), near.end());
  near.erase(std::unique(near.begin(), near.end()), near.end());
  return near;
}

/// Values of x below 1/2, of 1-x, and of μ².
struct Lattice {
  std::vector<double> x;
  std::vector<double> omx;
  std::vector<double> mu2;
};

Lattice lattice_for(const TableSet& a, const TableSet& b, const ValueDiff& range) {
  Term degree;
  for (const TableSet* set : {&a, &b}) {
    for (const Term& term : set->terms) {
      degree = {std::max(degree.i, term.i), std::max(degree.j, term.j)};
    }
  }
  Lattice lattice{sample_axis(a.x_edges, b.x_edges, range.x_min, 0.5, degree.i),
                  sample_axis(a.omx_edges, b.omx_edges, 0, 0.5, degree.i),
                  sample_axis(a.mu2_edges, b.mu2_edges, range.mu2_min, range.mu2_max, degree.j)};
  const auto points =
      static_cast<double>((lattice.x.size() + lattice.omx.size()) * lattice.mu2.size());
  if (points > most_points) {
    throw ArgumentError(fmt::format(
        "the nodes of the two grids together need {:.1e} points a table, and the limit is {:g}",
        points, most_points));
  }
  return lattice;
}

/// Finds the largest changes of one table.
class Search {
 public:
  Search(const ComparedTable& a, const ComparedTable& b, const Change& place,
         const ValueDiff& range)
      : a_(a), b_(b), place_(place), found_(range) {}

  ValueDiff run() {
    note(found_.phi_bar, std::abs(b_.delta / a_.delta - 1), Fraction::from_omx(0), found_.mu2_min,
         a_.delta, b_.delta);
    if (a_.set == nullptr && b_.set == nullptr) return found_;
    Lattice lattice = lattice_for(a_.set ? *a_.set : *b_.set, b_.set ? *b_.set : *a_.set, found_);
    scan(lattice);
    for (int round = 0; round < 4 && found_.phi_bar.size > 0; ++round) {
      const Change& worst = found_.phi_bar;
      const bool low = worst.x.x() < worst.x.omx();
      lattice = {
          low ? closer(lattice.x, worst.x.x()) : std::vector<double>(),
          low || lattice.omx.empty() ? std::vector<double>() : closer(lattice.omx, worst.x.omx()),
          closer(lattice.mu2, worst.mu2)};
      scan(lattice);
    }
    return found_;
  }

 private:
  Value value(const ComparedTable& table, Fraction x, double mu2) const {
    if (table.set == nullptr) return {};
    return table.grid.value(place_.component, place_.beam, place_.parton, x, Scale::from_mu2(mu2));
  }

  void scan(const Lattice& lattice) {
    // If only b has the table, changes are relative to b's values.
    const bool swapped = a_.set == nullptr;
    const ComparedTable& truth = swapped ? b_ : a_;
    for (const double mu2 : lattice.mu2) {
      const ErrorMeasure measure([&](Fraction x) { return value(truth, x, mu2).phi_bar; },
                                 *truth.set);
      const auto visit = [&](Fraction x) {
        const Value a = value(a_, x, mu2);
        const Value b = value(b_, x, mu2);
        const double size =
            swapped ? measure(x, a.phi_bar, b.phi_bar) : measure(x, b.phi_bar, a.phi_bar);
        note(found_.phi_bar, size, x, mu2, a.phi_bar, b.phi_bar);
        if (a_.set == nullptr || b_.set == nullptr) return;
        note(found_.kappa_bar, std::abs(b.kappa_bar - a.kappa_bar), x, mu2, a.kappa_bar,
             b.kappa_bar);
      };
      for (const double omx : lattice.omx) visit(Fraction::from_omx(omx));
      for (const double x : lattice.x) visit(Fraction::from_x(x));
    }
  }

  void note(Change& worst, double size, Fraction x, double mu2, double a, double b) const {
    if (a == b || size <= worst.size) return;
    worst = {std::isfinite(size) ? size : 1,
             place_.component,
             place_.beam,
             place_.parton,
             x,
             mu2,
             a,
             b,
             place_.helicity};
  }

  ComparedTable a_;
  ComparedTable b_;
  Change place_;
  ValueDiff found_;
};

/// Each table that either grid may have.
std::vector<Change> all_places(const Grid& a, const Grid& b) {
  std::vector<Change> places;
  for (const Beam beam : both_beams) {
    std::vector<int> partons = a.metadata().partons[beam];
    for (const int parton : b.metadata().partons[beam]) {
      if (std::find(partons.begin(), partons.end(), parton) == partons.end())
        partons.push_back(parton);
    }
    for (const int parton : partons) {
      for (int n = 0; n < std::max(a.components(), b.components()); ++n) {
        places.push_back({.component = n, .beam = beam, .parton = parton});
        if (!a.metadata().has_helicity && !b.metadata().has_helicity) continue;
        places.push_back({.component = n, .beam = beam, .parton = parton, .helicity = true});
      }
    }
  }
  return places;
}

}  // namespace

std::optional<ValueDiff> diff_values(const Grid& a, const Grid& b, int threads) {
  const ValueDiff range{.x_min = std::max(a.metadata().x_min, b.metadata().x_min),
                        .mu2_min = std::max(a.metadata().mu2_min, b.metadata().mu2_min),
                        .mu2_max = std::min(a.metadata().mu2_max, b.metadata().mu2_max)};
  if (range.mu2_min > range.mu2_max) return std::nullopt;

  const std::vector<Change> places = all_places(a, b);
  const Grid delta_a = a.metadata().has_helicity ? a.helicity() : a;
  const Grid delta_b = b.metadata().has_helicity ? b.helicity() : b;
  std::vector<ValueDiff> found(places.size());
  parallel_for(places.size(), threads, [&](std::size_t k) {
    const Change& place = places[k];
    found[k] = Search(table_of(a, place.helicity ? delta_a : a, place),
                      table_of(b, place.helicity ? delta_b : b, place), place, range)
                   .run();
  });
  ValueDiff worst = range;
  for (const ValueDiff& table : found) {
    const Change& change = table.phi_bar;
    const bool antilepton = !has_states(a.metadata()) && !change.helicity &&
                            change.parton == -beam_lepton(change.beam, a.metadata().lepton);
    worst.weighted =
        std::max(worst.weighted, change.size / (antilepton ? antilepton_tolerance_factor : 1));
    if (table.phi_bar.size > worst.phi_bar.size) worst.phi_bar = table.phi_bar;
    if (table.kappa_bar.size > worst.kappa_bar.size) worst.kappa_bar = table.kappa_bar;
  }
  return worst;
}

}  // namespace beamgrid
