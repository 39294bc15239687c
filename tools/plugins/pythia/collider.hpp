// The energies of the two leptons of a collision, drawn from a grid through its C interface.
#pragma once

#include <beamgrid/sampling.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <stdexcept>
#include <string>

namespace beamgrid_pythia {

/// GeV.
struct Energies {
  double plus = 0;
  double minus = 0;
};

/// The lepton-lepton spectrum of a grid with its energy spread, and without ISR. Every failure is a
/// std::runtime_error with the cause.
class Collider {
 public:
  explicit Collider(const std::string& name)
      : grid_(checked(beamgrid_open(name.c_str())), beamgrid_close),
        spectrum_(
            checked(beamgrid_spectrum_open(grid_.get(), BEAMGRID_OWN_LEPTON, BEAMGRID_OWN_LEPTON)),
            beamgrid_spectrum_close),
        beams_{number("energy_plus"), number("energy_minus")} {
    check(beamgrid_spectrum_weight(spectrum_.get(), &weight_));
  }

  std::string text(const char* key) const { return checked(beamgrid_text(grid_.get(), key)); }

  double number(const char* key) const {
    double value = 0;
    check(beamgrid_number(grid_.get(), key, &value));
    return value;
  }

  /// The machine's √s = 2√(E+E-) cos(θ/2), or 0 if the grid states no energy.
  double design_sqrt_s() const {
    return 2 * std::sqrt(number("nominal_energy_plus") * number("nominal_energy_minus")) *
           std::cos(number("crossing_angle") / 2);
  }

  /// Scales both beams alike, and keeps the spectrum in y and the relative spread.
  void set_sqrt_s(double sqrt_s) {
    const double design = design_sqrt_s();
    beams_ = design > 0 ? Energies{number("energy_plus") * sqrt_s / design,
                                   number("energy_minus") * sqrt_s / design}
                        : Energies{sqrt_s / 2, sqrt_s / 2};
  }

  /// Σ w_n of the lepton-lepton components, which multiplies every cross section.
  double weight() const { return weight_; }

  /// The numbers give y+, y-, the two spreads and the component. y rises with its number.
  Energies draw(const std::array<double, 5>& random) const {
    std::array<double, 2> y{};
    check(beamgrid_spectrum_draw(spectrum_.get(), 1, random.data(), nullptr, y.data(), nullptr,
                                 nullptr));
    return {y[0] * beams_.plus, y[1] * beams_.minus};
  }

  /// Energies that no draw exceeds. With a correlation, a spread may be largest at any corner.
  Energies highest() const {
    Energies top;
    for (const double plus : {0.0, 1.0}) {
      for (const double minus : {0.0, 1.0}) {
        const std::array<double, 5> random{0.5, 0.5, plus, minus, 0.5};
        std::array<double, 2> spread{};
        check(beamgrid_spectrum_draw(spectrum_.get(), 1, random.data(), nullptr, nullptr, nullptr,
                                     spread.data()));
        top = {std::max(top.plus, spread[0] * beams_.plus),
               std::max(top.minus, spread[1] * beams_.minus)};
      }
    }
    constexpr double above_rounding = 1 + 1e-9;
    return {above_rounding * top.plus, above_rounding * top.minus};
  }

 private:
  static void check(int status) {
    if (status != BEAMGRID_OK) throw std::runtime_error(beamgrid_last_error());
  }

  template <class T>
  static T* checked(T* handle) {
    if (handle == nullptr) throw std::runtime_error(beamgrid_last_error());
    return handle;
  }

  std::unique_ptr<beamgrid_grid, void (*)(beamgrid_grid*)> grid_;
  std::unique_ptr<beamgrid_spectrum, void (*)(beamgrid_spectrum*)> spectrum_;
  Energies beams_;
  double weight_ = 0;
};

}  // namespace beamgrid_pythia
