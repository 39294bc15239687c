// The Fortran that both exports for MadGraph hold: arrays, the evaluator of a grid, and the stop.
//
// All of it has one statement a line, however long, and closes blocks with `enddo` and `endif`,
// since MadGraph lays out a user's file anew and knows nothing else. fixed_form() lays it out for a
// compiler.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "tools/jobs/export/source_code.hpp"

namespace beamgrid {

/// What fill_in() puts into a pattern, by key.
using SourceValues = std::map<std::string, std::string>;

/// The declarations of Fortran arrays, followed by their DATA statements, which use `i` and `j`.
class FortranArrays {
 public:
  /// With a `height`, the array is a matrix that has columns of so many values.
  template <class T>
  void add(const std::string& name, const std::vector<T>& values, std::size_t height = 0) {
    std::vector<std::string> items;
    items.reserve(values.size());
    for (const T value : values) {
      items.push_back(std::is_integral_v<T> ? std::to_string(value)
                                            : literal(static_cast<double>(value)));
    }
    add(std::is_integral_v<T> ? "integer" : "real*8", name, items, height);
  }

  std::string text() const { return declarations_ + data_; }

 private:
  void add(std::string_view type, const std::string& name, std::span<const std::string> items,
           std::size_t height);

  std::string declarations_;
  std::string data_;
};

/// The evaluator, for a routine that has the inputs `x_in`, `omx`, `mu2` and the density `d`, which
/// counts from 1 among those of the kind `full`. It fills `phi_bar` and `kappa_bar` for each
/// component. The keys are EVALUATOR_VARIABLES, which ends the declarations, and EVALUATOR.
SourceValues fortran_evaluator(const GridData& data);

/// A subroutine `routine`(cause) that ends the run, and leaves the cause where MadGraph reports it.
std::string fortran_stop(const std::string& routine, const std::string& grid_name);

/// MadGraph's common block for its beams. It stays zero in any other program.
inline constexpr std::string_view madgraph_collider = R"(      real*8 ebeam(2), xbk(2), q2fact(2)
      integer lpp(2)
      common /to_collider/ ebeam, xbk, q2fact, lpp
)";

/// Continues each statement that is longer than the 72 columns of fixed form. The source must end
/// with a line break.
std::string fixed_form(std::string_view source);

}  // namespace beamgrid
