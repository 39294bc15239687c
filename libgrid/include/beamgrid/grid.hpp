// The C++ reader. For each beam, component and parton a grid holds the density
//
//     φ(x, μ²) = φ̄(x, μ²) / (1-x)^κ̄(μ²).
//
// Evaluation takes no lock and allocates nothing, unless it throws. In a grid without ISR, φ of a
// delta profile is δ(1-x), and a call that needs its value throws ArgumentError.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "beamgrid/error.hpp"
#include "beamgrid/export.h"
#include "beamgrid/metadata.hpp"
#include "beamgrid/types.hpp"

namespace beamgrid {

namespace detail {
struct Access;
class Reader;
class SliceReader;
}  // namespace detail

/// What a point outside the grid gives. A NaN is always an error, and so is x + omx ≠ 1.
enum class OutOfRange { error, clamp };

/// The density of one component at one point. Both numbers are 0 for a parton that is not held.
struct BEAMGRID_API Value {
  double phi_bar = 0;
  double kappa_bar = 0;

  /// φ. It is infinite at 1-x = 0 where κ̄ > 0. A Value does not store its x, so for a grid that
  /// clamps pass Grid::nearest(x), here and below.
  double phi(Fraction x) const noexcept;
  /// φ (1-x)^γ, the regular part for a consumer's own exponent. Throws if γ < κ̄.
  double phi_bar_for(double gamma, Fraction x) const;
};

/// A grid fixed at one scale, where a value is one short polynomial. Immutable, cheap to copy, and
/// valid after its grid is gone.
class BEAMGRID_API Slice {
 public:
  int components() const noexcept;
  /// Fills κ̄ of each component.
  void kappa_bar(Beam beam, int parton, double* kappa_bar) const;
  /// Fills φ̄ of each component.
  void eval(Beam beam, int parton, Fraction x, double* phi_bar) const;
  /// Fills phi_bar[point * components() + component] for `count` points. If one of them is refused,
  /// the error names it, and the output is unspecified.
  void eval_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                  double* phi_bar) const;
  /// Σ_n φ_n+(x+) φ_n-(x-), at one point or at `count`.
  double luminosity(int parton_plus, int parton_minus, Fraction x_plus, Fraction x_minus) const;
  void luminosity_batch(int parton_plus, int parton_minus, std::size_t count, const double* x_plus,
                        const double* omx_plus, const double* x_minus, const double* omx_minus,
                        double* luminosity) const;

 private:
  friend class Grid;
  explicit Slice(std::shared_ptr<const detail::SliceReader> reader);

  std::shared_ptr<const detail::SliceReader> reader_;
};

/// An open grid. Immutable and cheap to copy: any number of threads may share one.
class BEAMGRID_API Grid {
 public:
  /// Opens a file, or a name along search_path(). No file stays open. NAME@ID opens NAME only if
  /// its id() starts with ID, and otherwise throws NotFoundError with the grid's own id.
  static Grid open(const std::string& name_or_path, OutOfRange out_of_range = OutOfRange::error);

  const Metadata& metadata() const noexcept;
  /// A hash of all that affects a value, as 16 hexadecimal digits. The first call computes it.
  const std::string& id() const;
  int components() const noexcept;
  /// The x of the grid's range that is nearest to this one, where a grid that clamps evaluates.
  Fraction nearest(Fraction x) const noexcept;

  /// Fills φ̄ and κ̄ of each component. `kappa_bar` may be null.
  void eval(Beam beam, int parton, Fraction x, Scale scale, double* phi_bar,
            double* kappa_bar) const;
  /// φ̄ and κ̄ of one component, counted from 0.
  Value value(int component, Beam beam, int parton, Fraction x, Scale scale) const;
  /// Fills φ of each component.
  void phi(Beam beam, int parton, Fraction x, Scale scale, double* phi) const;
  /// Fills phi[k * components() + component] for each parton or state k of
  /// metadata().partons[beam].
  void phi_all(Beam beam, Fraction x, Scale scale, double* phi) const;
  /// Fills φ (1-x)^γ of each component. Throws if γ is below one of their κ̄.
  void phi_bar_for(double gamma, Beam beam, int parton, Fraction x, Scale scale,
                   double* phi_bar) const;
  /// Σ_n φ_n+(x+) φ_n-(x-).
  double luminosity(int parton_plus, int parton_minus, Fraction x_plus, Fraction x_minus,
                    Scale scale) const;

  /// Fills phi_bar[point * components() + component], and `kappa_bar` alike unless it is null, for
  /// `count` points. If one of them is refused, the error names it, and the output is unspecified.
  void eval_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                  const double* mu2, double* phi_bar, double* kappa_bar) const;
  /// Fills phi[point * components() + component]. Errors are as in eval_batch().
  void phi_batch(Beam beam, int parton, std::size_t count, const double* x, const double* omx,
                 const double* mu2, double* phi) const;
  /// The luminosity of `count` points. Errors are as in eval_batch().
  void luminosity_batch(int parton_plus, int parton_minus, std::size_t count, const double* x_plus,
                        const double* omx_plus, const double* x_minus, const double* omx_minus,
                        const double* mu2, double* luminosity) const;

  /// The grid at one scale. This allocates, and pays off from about a thousand points.
  Slice at(Scale scale) const;
  /// A grid whose every call gives the helicity density Δφ in place of φ, in the beams named. Δφ is
  /// the density with the beam lepton's helicity minus that with the opposite one. This costs as
  /// much as opening a grid. Throws ArgumentError unless metadata().has_helicity.
  Grid helicity(PerBeam<bool> beams = {true, true}) const;

 private:
  friend struct detail::Access;
  explicit Grid(std::shared_ptr<const detail::Reader> reader);

  std::shared_ptr<const detail::Reader> reader_;
};

/// The folders in which a grid's name is looked up: those of BEAMGRID_PATH, then the installed one.
BEAMGRID_API std::vector<std::string> search_path();
/// The names of the grids in those folders, sorted.
BEAMGRID_API std::vector<std::string> available_grids();
/// The version of the library, such as "1.2.3".
BEAMGRID_API const char* version() noexcept;

}  // namespace beamgrid
