// The density from which Mapping::adapted draws. With a± = -ln x± and v = a+ + a- = -ln τ, a point
// is
//
//     ln v,    and    q = ±ln(v / 2a),
//
// where a is the smaller of a±, and the sign is that of its beam. Both coordinates stretch the
// ends at which a density diverges, and q rises with the rapidity. The sampling density is a
// staircase in ln v, with a staircase in q for each step. It lies just above the luminosity, so
// that no weight is large.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "beamgrid/sampling.hpp"
#include "quantiles.hpp"

namespace beamgrid::sampling {

/// A density that is constant between edges, and falls exponentially outside them.
class Staircase {
 public:
  struct Point {
    double place;
    double height;
    /// 0 in the lower tail, and k between the edges k - 1 and k.
    std::size_t step;
  };

  /// `heights` has one more than `edges`: the first and the last are those at which the tails
  /// start. `decays` are the rates at which they fall.
  Staircase(std::vector<double> edges, const std::vector<double>& heights,
            std::array<double, 2> decays);

  const std::vector<double>& edges() const { return edges_; }
  /// The integral up to each edge.
  const std::vector<double>& below() const { return mass_.up_to(); }
  const std::array<double, 2>& decays() const { return decays_; }
  double total() const { return total_; }

  /// The integral up to a place that is not above the last edge.
  double integral(double place) const;
  Point point(double place) const;
  /// The place up to which the integral is `mass`.
  Point at(double mass) const {
    const std::size_t k = mass_.piece(mass);
    if (k == 0 || mass > mass_.total()) return in_tail(mass, k == 0 ? 0 : k + 1);
    const double height = heights_[k];
    return {std::min(edges_[k - 1] + (mass - mass_.below(k)) / height, edges_[k]), height, k};
  }

 private:
  Point in_tail(double mass, std::size_t step) const;

  std::vector<double> edges_;
  std::vector<double> heights_;
  /// Of all steps but the upper tail.
  Cumulative mass_;
  std::array<double, 2> decays_;
  double total_;
};

struct AdaptedTable {
  /// In ln v. Its last edge is that of x_min.
  Staircase masses;
  /// In q, for each step of `masses`.
  std::vector<Staircase> rapidities;
};

/// The staircase in ln v for an emphasis. Half of its points above the cut follow the luminosity.
/// The others follow the luminosity times each favoured shape, in equal shares. `rows` receives the
/// table's step that holds each new step.
Staircase favoured(const AdaptedTable& table, const Emphasis& emphasis,
                   std::vector<std::uint32_t>& rows);

/// The table has proved its moments. Throws RangeError if no refinement makes it do so.
AdaptedTable adapted_table(const Grid& grid, Scale scale, PerBeam<int> partons);

}  // namespace beamgrid::sampling
