// A thin slice of a bunch: its macro-particles, the photons that they have radiated, and how a
// field moves them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "formats/machine/machine.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid::simulate::builtin {

/// The straight line x(s) = x + s slope_x, and the same in y, in metres. s runs along the
/// particle's own beam, and is 0 at the collision point. So a particle needs no work between two
/// kicks.
struct Ray {
  float x = 0;
  float y = 0;
  float slope_x = 0;
  float slope_y = 0;
};

struct Photon {
  Ray ray;
  /// Its energy over the beam's nominal one.
  double fraction = 0;
};

/// One step of a slice through the field of another.
struct Step {
  /// The middle of the step along the slice's own beam, and its length, in metres.
  float s = 0;
  double length = 0;
  /// The Lorentz factor at the beam's nominal energy.
  double gamma = 0;
  bool keeps_photons = false;

  /// Υ of a lepton with this fraction of the nominal energy, for the kick γθ.
  double upsilon(double fraction, double kick) const;
};

struct Slice {
  Slice(double position, std::uint64_t seed) : z(position), random(seed) {}

  std::size_t size() const { return x.size(); }
  Ray ray(std::size_t i) const { return {x[i], y[i], slope_x[i], slope_y[i]}; }
  /// The number of macro-particles that the slice started with, since pairs are neutral.
  double net_charge() const { return static_cast<double>(size() - 2 * pairs); }
  /// `charge` is +1 for the beam's own charge, and -1 for the other lepton of a pair.
  void add_lepton(const Ray& line, double energy_fraction, int charge);
  /// Bends each lepton by its kick, which pulls the beam's own charge toward lower x and y, and
  /// lets it radiate.
  void push(const Step& step, std::span<const float> kick_x, std::span<const float> kick_y);

  /// Ahead of the bunch's centre, in metres.
  double z;
  /// Each slice has its own numbers, so that a result does not depend on the order of the threads.
  Uniform random;

  // The leptons, as one array for each quantity, which lets the compiler vectorise their loops.
  std::vector<float> x, y, slope_x, slope_y;
  /// The charge over the energy fraction.
  std::vector<float> bend;
  /// The sum of the kicks that a lepton has still to take before its next trial of an emission.
  std::vector<float> kicks_left;
  std::vector<double> fraction;

  std::vector<Photon> photons;
  /// The photons that have converted.
  std::size_t pairs = 0;

 private:
  float kicks_to_next_trial();
  void radiate(std::size_t i, const Step& step, float kick_x, float kick_y);
};

/// A Gaussian bunch in equally thick slices over ±3σz, with its head first.
std::vector<Slice> sliced_bunch(const Bunch& bunch, int slices, int macroparticles, Uniform& seeds);

/// The thickness of those slices, in metres.
inline double thickness(const Bunch& bunch, int slices) {
  return 6 * bunch.sigma_z / slices;
}

}  // namespace beamgrid::simulate::builtin
