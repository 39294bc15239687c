// The samplers in C. Many points are passed in flat arrays, where a pair is beam +, then beam -.
#include <algorithm>
#include <string>

#include "beamgrid/sampling.h"
#include "beamgrid/sampling.hpp"
#include "c_handles.hpp"

struct beamgrid_mapping {
  beamgrid::Mapping mapping;
};

struct beamgrid_recovery {
  beamgrid::Recovery recovery;
};

struct beamgrid_spectrum {
  beamgrid::BeamSpectrum spectrum;
};

using namespace beamgrid;
using namespace beamgrid::c;

static_assert(BEAMGRID_OWN_LEPTON == own_lepton);

namespace {

template <std::size_t N>
std::array<double, N> numbers_at(const double* array, std::size_t point) {
  std::array<double, N> numbers{};
  std::copy_n(array + N * point, N, numbers.begin());
  return numbers;
}

PerBeam<Fraction> fractions_at(const double* x, const double* omx, std::size_t point) {
  return {Fraction::from_both(x[2 * point], omx[2 * point]),
          Fraction::from_both(x[2 * point + 1], omx[2 * point + 1])};
}

void put_pair(double* array, std::size_t point, PerBeam<double> pair) {
  put(array, 2 * point, pair.plus);
  put(array, 2 * point + 1, pair.minus);
}

void put_pair(double* x, double* omx, std::size_t point, PerBeam<Fraction> pair) {
  put_pair(x, point, PerBeam<double>{pair.plus.x(), pair.minus.x()});
  put_pair(omx, point, PerBeam<double>{pair.plus.omx(), pair.minus.omx()});
}

struct MappedArrays {
  int* component;
  double *x, *omx, *log_omx, *weight;

  void set(std::size_t point, const MappedPoint& value) const {
    put(component, point, value.component);
    put_pair(x, omx, point, value.x);
    put_pair(log_omx, point, value.log_omx);
    put(weight, point, value.weight);
  }
};

// Calls one(handle, point) for each point. An error names its point.
template <class Handle, class One>
int for_each_point(const Handle* handle, const char* name, std::size_t count,
                   const One& one) noexcept {
  return guarded([&] {
    required(handle, name);
    std::size_t point = 0;
    const auto located = [&](const Error& error) {
      return error.cause() + (count == 1 ? "" : " (point " + std::to_string(point) + ")");
    };
    try {
      for (; point < count; ++point) one(*handle, point);
    } catch (const RangeError& error) {
      throw RangeError(located(error));
    } catch (const ArgumentError& error) {
      throw ArgumentError(located(error));
    }
  });
}

}  // namespace

beamgrid_mapping* beamgrid_mapping_open(const beamgrid_grid* grid, int parton_plus,
                                        int parton_minus, double mu2) {
  return new_handle<beamgrid_mapping>([&] {
    return Mapping(grid_of(grid), Scale::from_mu2(mu2), {parton_plus, parton_minus});
  });
}

beamgrid_mapping* beamgrid_mapping_open_for(const beamgrid_grid* grid, double gamma,
                                            int parton_plus, int parton_minus, double mu2) {
  return new_handle<beamgrid_mapping>([&] {
    return Mapping(grid_of(grid), Scale::from_mu2(mu2), {parton_plus, parton_minus}, gamma);
  });
}

void beamgrid_mapping_close(beamgrid_mapping* mapping) {
  delete mapping;
}

int beamgrid_mapping_gamma(const beamgrid_mapping* mapping, int beam, double* gamma) {
  return guarded(
      [&] { put(gamma, 0, required(mapping, "mapping")->mapping.gamma(static_cast<Beam>(beam))); });
}

int beamgrid_mapping_endpoint(const beamgrid_mapping* mapping, size_t count, const double* random,
                              const double* tau0, int* component, double* x, double* omx,
                              double* log_omx, double* weight) {
  const MappedArrays points{component, x, omx, log_omx, weight};
  return for_each_point(mapping, "mapping", count, [&](const beamgrid_mapping& open, size_t k) {
    points.set(k, open.mapping.endpoint(numbers_at<3>(required(random, "random"), k),
                                        required(tau0, "tau0")[k]));
  });
}

int beamgrid_mapping_resonant(const beamgrid_mapping* mapping, double mass, double width,
                              size_t count, const double* random, const double* tau0,
                              const double* sqrt_s, int* component, double* x, double* omx,
                              double* log_omx, double* weight) {
  const MappedArrays points{component, x, omx, log_omx, weight};
  return for_each_point(mapping, "mapping", count, [&](const beamgrid_mapping& open, size_t k) {
    points.set(k, open.mapping.resonant(numbers_at<4>(required(random, "random"), k),
                                        required(tau0, "tau0")[k],
                                        {mass, width, required(sqrt_s, "sqrt_s")[k]}));
  });
}

int beamgrid_mapping_adapted(const beamgrid_mapping* mapping, size_t count, const double* random,
                             const double* tau0, int* component, double* x, double* omx,
                             double* log_omx, double* weight) {
  const MappedArrays points{component, x, omx, log_omx, weight};
  return for_each_point(mapping, "mapping", count, [&](const beamgrid_mapping& open, size_t k) {
    points.set(k, open.mapping.adapted(numbers_at<3>(required(random, "random"), k),
                                       required(tau0, "tau0")[k]));
  });
}

beamgrid_mapping* beamgrid_mapping_favouring(const beamgrid_mapping* mapping, double tau0,
                                             double mass, double width, double sqrt_s,
                                             int small_masses) {
  const Emphasis emphasis{tau0, {mass, width, sqrt_s}, small_masses != 0};
  return new_handle<beamgrid_mapping>(
      [&] { return required(mapping, "mapping")->mapping.favouring(emphasis); });
}

int beamgrid_mapping_weight_at(const beamgrid_mapping* mapping, size_t count, const int* component,
                               const double* x, const double* omx, const double* log_omx,
                               const double* weight, const double* mu2, double* new_weight) {
  return for_each_point(mapping, "mapping", count, [&](const beamgrid_mapping& open, size_t k) {
    const MappedPoint point{
        required(component, "component")[k],
        fractions_at(required(x, "x"), required(omx, "omx"), k),
        {required(log_omx, "log_omx")[2 * k], required(log_omx, "log_omx")[2 * k + 1]},
        required(weight, "weight")[k]};
    put(new_weight, k, open.mapping.weight_at(point, Scale::from_mu2(required(mu2, "mu2")[k])));
  });
}

beamgrid_recovery* beamgrid_recovery_open(const beamgrid_grid* grid, int parton_plus,
                                          int parton_minus) {
  return new_handle<beamgrid_recovery>([&] {
    return Recovery(grid_of(grid), {parton_plus, parton_minus});
  });
}

void beamgrid_recovery_close(beamgrid_recovery* recovery) {
  delete recovery;
}

int beamgrid_recovery_draw(const beamgrid_recovery* recovery, size_t count, const double* random,
                           const double* x, const double* omx, const double* mu2, const int* known,
                           int* component, double* y, double* omy, double* z, double* omz,
                           double* weight) {
  return for_each_point(recovery, "recovery", count, [&](const beamgrid_recovery& open, size_t k) {
    const auto [plus, minus] = fractions_at(required(x, "x"), required(omx, "omx"), k);
    std::optional<int> given;
    if (known != nullptr && known[k] != BEAMGRID_ANY_COMPONENT) given = known[k];
    const Recovered event =
        open.recovery.draw(numbers_at<3>(required(random, "random"), k), plus, minus,
                           Scale::from_mu2(required(mu2, "mu2")[k]), given);
    put(component, k, event.component);
    put_pair(y, omy, k, event.y);
    put_pair(z, omz, k, event.z);
    put(weight, k, event.weight);
  });
}

beamgrid_spectrum* beamgrid_spectrum_open(const beamgrid_grid* grid, int particle_plus,
                                          int particle_minus) {
  return new_handle<beamgrid_spectrum>([&] {
    return BeamSpectrum(grid_of(grid), {particle_plus, particle_minus});
  });
}

void beamgrid_spectrum_close(beamgrid_spectrum* spectrum) {
  delete spectrum;
}

int beamgrid_spectrum_weight(const beamgrid_spectrum* spectrum, double* weight) {
  return guarded([&] { put(weight, 0, required(spectrum, "spectrum")->spectrum.weight()); });
}

int beamgrid_spectrum_draw(const beamgrid_spectrum* spectrum, size_t count, const double* random,
                           int* component, double* y, double* omy, double* spread) {
  return for_each_point(spectrum, "spectrum", count, [&](const beamgrid_spectrum& open, size_t k) {
    const BeamFractions beams = open.spectrum.draw(numbers_at<5>(required(random, "random"), k));
    put(component, k, beams.component);
    put_pair(y, omy, k, beams.y);
    put_pair(spread, k, beams.spread);
  });
}

int beamgrid_integral_below(const beamgrid_grid* grid, int beam, int parton, double x, double omx,
                            double mu2, double* integral) {
  return guarded([&] {
    integral_below(grid_of(grid), static_cast<Beam>(beam), parton, Fraction::from_both(x, omx),
                   Scale::from_mu2(mu2), required(integral, "integral"));
  });
}
