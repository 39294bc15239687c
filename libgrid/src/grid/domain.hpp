// The arguments that a grid accepts, and the refusal or clamping of all others.
#pragma once

#include "grid_data.hpp"
#include "kernels/kernels.hpp"

namespace beamgrid::detail {

/// A point that is known to lie in the grid.
struct Point {
  double x;
  double omx;
  double mu2;

  Fraction fraction() const { return Fraction::from_both(x, omx); }
};

[[noreturn]] void refuse_beam(Beam beam);

/// Throws ArgumentError unless the beam is +1 or -1.
inline void check_beam(Beam beam) {
  if (beam != Beam::plus && beam != Beam::minus) refuse_beam(beam);
}

/// Whether φ of this component is δ(1-x), which no table holds.
inline bool is_delta(const Metadata& grid, Beam beam, int parton, const Component& component) {
  return !grid.has_isr && parton == beam_lepton(beam, grid.lepton) && component.delta[beam] &&
         component.weight > 0;
}

/// Whether this component has a table or a δ function for the parton.
inline bool holds(const GridData& data, Beam beam, int parton, int n) {
  return data.table(beam, parton, Kind::full, n) ||
         is_delta(data.metadata, beam, parton, data.metadata.components[n]);
}

/// The PDG code, with 0 (the samplers' `own_lepton`) replaced by that of the beam's lepton.
inline int resolved(const Metadata& grid, Beam beam, int code) {
  return code == 0 ? beam_lepton(beam, grid.lepton) : code;
}

class Domain {
 public:
  /// In place of a point's index in a batch.
  static constexpr std::size_t single = ~std::size_t{0};

  /// Throws FileError if the data break a rule of the format.
  Domain(GridData data, OutOfRange out_of_range);

  const GridData& data() const { return data_; }
  OutOfRange out_of_range() const { return out_of_range_; }
  int components() const { return static_cast<int>(data_.metadata.components.size()); }
  /// Throws ArgumentError if there is no such component.
  const Component& component(int index) const;

  /// Each throws ArgumentError if φ is δ(1-x): in this component, in any, or in a term of the
  /// luminosity. Each also refuses a state of a parton that is held without its helicity.
  void refuse_delta(Beam beam, int parton, int component) const;
  void refuse_delta(Beam beam, int parton) const {
    check_beam(beam);
    if (is_state(parton)) check_state(beam, parton);
    for (int n = 0; !data_.metadata.has_isr && n < components(); ++n) refuse_delta(beam, parton, n);
  }
  void refuse_delta(PerBeam<int> partons) const;
  /// The first term of the luminosity in which this beam has a δ function, or -1.
  int first_delta(PerBeam<int> partons, Beam beam) const;

  /// Whether the point needs neither clamping nor a refusal. False for any NaN.
  bool inside(double x, double omx) const {
    // Where a NaN has already failed, the negated comparison saves an instruction.
    return x >= data_.metadata.x_min && !(x > 1) && omx >= 0 && adds_up(x, omx);
  }
  bool has_scale(double mu2) const {
    return mu2 >= data_.metadata.mu2_min && !(mu2 > data_.metadata.mu2_max);
  }
  Fraction nearest(Fraction x) const noexcept;
  /// The point, clamped if that was asked for. Throws RangeError, with the `index` in a batch.
  Point admit(double x, double omx, double mu2, std::size_t index = single) const {
    if (__builtin_expect(inside(x, omx) && has_scale(mu2), 1)) return {x, omx, mu2};
    return admit_outside(x, omx, mu2, index);
  }

 private:
  static bool adds_up(double x, double omx) {
    return x + omx >= 1 - kernels::sum_slack && !(x + omx > 1 + kernels::sum_slack);
  }

  void check_state(Beam beam, int parton) const;
  Point admit_outside(double x, double omx, double mu2, std::size_t index) const;

  GridData data_;
  OutOfRange out_of_range_;
};

}  // namespace beamgrid::detail
