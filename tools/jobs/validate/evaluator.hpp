// A grid's values as the rows of `beamgrid eval`: from its tables, or by direct integration.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/collider/collider.hpp"

namespace beamgrid {

/// Safe to call from many threads.
class Evaluator {
 public:
  struct Options {
    /// Δφ in place of φ.
    bool helicity = false;
    /// Integrate the grid's card directly, to about 1e-13, in place of reading its tables.
    bool direct = false;
    int threads = 1;
  };

  static constexpr const char* header =
      "point,x,omx,mu2,component,beam,parton,phi_bar,kappa_bar,phi\n";

  /// Throws ArgumentError if the grid lacks Δφ, or if one of its densities is a δ function.
  Evaluator(const Grid& grid, const Options& options);

  /// Throws RangeError for a point that the grid refuses.
  void check(Fraction x, Scale scale) const;
  /// A row for each component, beam and parton. Throws CheckFailed if a direct integral does not
  /// converge to the grid's tolerance.
  std::string rows(std::size_t point, Fraction x, Scale scale) const;

 private:
  std::vector<Value> integrated(const Density& density, Fraction x, Scale scale) const;
  Value integrated(const Source& source, TableRef table, Fraction x, Scale scale) const;

  Grid grid_;
  bool helicity_;
  /// Null unless values are integrated.
  std::unique_ptr<Collider> collider_;
};

}  // namespace beamgrid
