// The proof of an adapted table: that no part of the luminosity lies far above it.
//
// A peak that falls between the table's nodes is drawn so rarely that a run misses it, and reports
// a wrong mean with a small error. The grid itself can't miss a peak, since its cells follow each
// beam's density. So the moments of the luminosity in τ, which are products of the beams' moments,
//
//     ∫ τ^N L = Σ_n ∫dx+ x+^N |φ_n+| ∫dx- x-^N |φ_n-|,
//
// are compared with the same moments of min(L, 2 × table), on nodes that lie in the grid's cells.
#pragma once

#include <array>
#include <vector>

#include "adapted_table.hpp"
#include "mapped_luminosity.hpp"

namespace beamgrid::sampling {

/// Values of ln a, with a = -ln x, at which a table must look at each beam's density.
using Marks = PerBeam<std::vector<double>>;

/// A point in the coordinates of adapted_table.hpp.
struct TablePoint {
  double log_v;
  double q;
};
TablePoint table_point(double log_a_plus, double log_a_minus);

class Coverage {
 public:
  explicit Coverage(const MappedLuminosity& luminosity);

  struct Verdict {
    /// The largest share of any moment that the table lacks.
    double missing;
    /// The luminosity's integral over the table's: roughly the mean weight over the largest.
    double efficiency;
    /// The points at which it lacks most.
    Marks worst;
  };
  Verdict check(const AdaptedTable& table) const;
  /// The local maxima of each beam's densities.
  Marks peaks() const { return {beams_.plus.peaks, beams_.minus.peaks}; }

 private:
  static constexpr std::array<double, 4> orders{0, 10, 100, 1000};
  using Moments = std::array<double, orders.size()>;

  struct Probe {
    double log_a;
    /// The range of ln a for which it stands.
    double width;
    /// |φ| dx / d ln a of each table, without √w.
    std::vector<double> density;
  };
  /// The distinct tables of one beam.
  struct Side {
    std::vector<Probe> probes;
    std::vector<Moments> moments;
    std::vector<double> peaks;
  };
  /// A component.
  struct Summand {
    double weight;
    PerBeam<std::size_t> table;
  };

  static std::vector<Probe> probe(const GridData& data, const std::vector<TableRef>& tables,
                                  Scale scale);
  static std::vector<double> peaks_of(const std::vector<Probe>& fine);
  static std::vector<Probe> thinned(const std::vector<Probe>& fine);

  std::vector<Summand> summands_;
  PerBeam<Side> beams_;
  Moments exact_{};
};

}  // namespace beamgrid::sampling
