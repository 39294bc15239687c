// Integrals over a grid, and events from it: sections 3 and 5 of arXiv:2108.10261.
//
// The caller supplies the random numbers, each uniform in [0, 1], and a result depends on nothing
// but the arguments. The classes are immutable, cheap to copy, and valid after their grid is gone.
// A draw takes no lock and allocates nothing, unless it throws or is the first of `adapted`.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "beamgrid/grid.hpp"

namespace beamgrid {

namespace sampling {
class Mapper;
class Recoverer;
class Spectrum;
}  // namespace sampling

/// In place of a PDG code: the beam's own lepton.
inline constexpr int own_lepton = 0;

/// A point of the integral Σ_n ∫dx+ dx- φ_n+ φ_n- σ over x+x- ≥ τ0, which is the mean of
/// weight × σ.
struct MappedPoint {
  int component = 0;
  PerBeam<Fraction> x{Fraction::from_x(1), Fraction::from_x(1)};
  /// ln(1-x), which stays finite where 1-x underflows.
  PerBeam<double> log_omx;
  /// The densities times the Jacobian. It is negative where the luminosity is.
  double weight = 0;
};

/// An s-channel resonance, and the energy at which the beams collide. All are in GeV.
struct Resonance {
  double mass = 0;
  double width = 0;
  double sqrt_s = 0;
};

/// Where a cross section is large, so that Mapping::adapted should put more points there.
struct Emphasis {
  /// The cut on τ for which the points are distributed.
  double tau0 = 1;
  /// None if its mass is 0.
  Resonance resonance{};
  /// For a cross section that goes as 1/ŝ.
  bool small_masses = false;
};

/// Changes of variables that cancel the divergence of the densities at x = 1.
class BEAMGRID_API Mapping {
 public:
  /// `gamma` defaults to the natural exponent, the largest κ̄ of each beam. Any other γ must lie
  /// between that and 1.
  Mapping(const Grid& grid, Scale scale, PerBeam<int> partons = {own_lepton, own_lepton},
          std::optional<double> gamma = std::nullopt);

  double gamma(Beam beam) const;

  /// Maps t = ((1-x)/(1-x0))^(1-γ) of each beam, from random[0] and random[1]. The last number
  /// picks the component. τ0 must be at least the grid's x_min.
  MappedPoint endpoint(const std::array<double, 3>& random, double tau0) const;
  /// The same integral, split into a resonant and a non-resonant part. random[2] picks the part.
  MappedPoint resonant(const std::array<double, 4>& random, double tau0,
                       const Resonance& resonance) const;
  /// The same integral, with points that follow the grid's own luminosity, so that the weights are
  /// nearly equal. τ rises with random[0], and the rapidity ½ ln(x+/x-) with random[1]. The first
  /// call makes a table, in about 10 ms, and proves its moments. It throws RangeError if it can't.
  MappedPoint adapted(const std::array<double, 3>& random, double tau0) const;
  /// A mapping whose `adapted` gives half of its points to the luminosity times these shapes. Its
  /// weights are exact at any τ0.
  Mapping favouring(const Emphasis& emphasis) const;
  /// The weight of a point of this mapping, with its densities taken at another scale.
  double weight_at(const MappedPoint& point, Scale scale) const;

 private:
  std::shared_ptr<const sampling::Mapper> mapper_;
};

/// The beamstrahlung y and the ISR z behind x = yz.
struct Recovered {
  int component = 0;
  PerBeam<Fraction> y{Fraction::from_x(1), Fraction::from_x(1)};
  PerBeam<Fraction> z{Fraction::from_x(1), Fraction::from_x(1)};
  /// Multiplies the event's weight. It is 1, or has the mean 1 where a density changes sign.
  double weight = 1;
};

/// Tells beamstrahlung from ISR in an event of which only x+ and x- are known.
class BEAMGRID_API Recovery {
 public:
  explicit Recovery(const Grid& grid, PerBeam<int> partons = {own_lepton, own_lepton});

  /// Picks a component by its share of the luminosity, unless it is given, and then draws each y
  /// from b(y) Γ(x/y)/y. Throws RangeError where the luminosity is 0.
  Recovered draw(const std::array<double, 3>& random, Fraction x_plus, Fraction x_minus,
                 Scale scale, std::optional<int> component = std::nullopt) const;

 private:
  std::shared_ptr<const sampling::Recoverer> recoverer_;
};

/// The energies of two colliding particles, as fractions of their beams' nominal ones.
struct BeamFractions {
  int component = 0;
  /// With the energy spread, which can take y above 1, and 1-y below 0.
  PerBeam<Fraction> y{Fraction::from_x(1), Fraction::from_x(1)};
  /// The factor by which the spread has multiplied y.
  PerBeam<double> spread{1, 1};
};

/// The beam spectrum B(y+, y-) and the energy spread, without ISR.
class BEAMGRID_API BeamSpectrum {
 public:
  /// `particles` are those that leave beam dynamics: the beam's lepton, or a photon.
  explicit BeamSpectrum(const Grid& grid, PerBeam<int> particles = {own_lepton, own_lepton});

  /// Σ w_n over the components with these particles.
  double weight() const noexcept;
  /// An unweighted draw. The numbers give y+, y-, the two spreads and the component, in that order.
  BeamFractions draw(const std::array<double, 5>& random) const;

 private:
  std::shared_ptr<const sampling::Spectrum> spectrum_;
};

/// Fills the integral of φ from x = `cut` to 1, for each component. This allocates.
BEAMGRID_API void integral_below(const Grid& grid, Beam beam, int parton, Fraction cut, Scale scale,
                                 double* integral);

}  // namespace beamgrid
