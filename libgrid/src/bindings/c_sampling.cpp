#include <memory>
#include <string>

#include "arrays.hpp"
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
using c::guarded;
using c::required;
using sampling::fractions_at;
using sampling::numbers_at;
using sampling::pair_at;
using sampling::put;

static_assert(BEAMGRID_OWN_LEPTON == own_lepton);

namespace {

template <class Handle, class Object, class... Arguments>
Handle* open_handle(const beamgrid_grid* grid, const Arguments&... arguments) noexcept {
  std::unique_ptr<Handle> handle;
  guarded([&] {
    handle = std::make_unique<Handle>(Handle{Object(required(grid, "grid")->grid, arguments...)});
  });
  return handle.release();
}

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
  return open_handle<beamgrid_mapping, Mapping>(grid, Scale::from_mu2(mu2),
                                                PerBeam<int>{parton_plus, parton_minus});
}

beamgrid_mapping* beamgrid_mapping_open_for(const beamgrid_grid* grid, double gamma,
                                            int parton_plus, int parton_minus, double mu2) {
  return open_handle<beamgrid_mapping, Mapping>(grid, Scale::from_mu2(mu2),
                                                PerBeam<int>{parton_plus, parton_minus}, gamma);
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
  const sampling::MappedArrays points{component, x, omx, log_omx, weight};
  return for_each_point(mapping, "mapping", count, [&](const beamgrid_mapping& open, size_t k) {
    points.set(k, open.mapping.endpoint(numbers_at<3>(required(random, "random"), k),
                                        required(tau0, "tau0")[k]));
  });
}

int beamgrid_mapping_resonant(const beamgrid_mapping* mapping, double mass, double width,
                              size_t count, const double* random, const double* tau0,
                              const double* sqrt_s, int* component, double* x, double* omx,
                              double* log_omx, double* weight) {
  const sampling::MappedArrays points{component, x, omx, log_omx, weight};
  return for_each_point(mapping, "mapping", count, [&](const beamgrid_mapping& open, size_t k) {
    points.set(k, open.mapping.resonant(numbers_at<4>(required(random, "random"), k),
                                        required(tau0, "tau0")[k],
                                        {mass, width, required(sqrt_s, "sqrt_s")[k]}));
  });
}

int beamgrid_mapping_adapted(const beamgrid_mapping* mapping, size_t count, const double* random,
                             const double* tau0, int* component, double* x, double* omx,
                             double* log_omx, double* weight) {
  const sampling::MappedArrays points{component, x, omx, log_omx, weight};
  return for_each_point(mapping, "mapping", count, [&](const beamgrid_mapping& open, size_t k) {
    points.set(k, open.mapping.adapted(numbers_at<3>(required(random, "random"), k),
                                       required(tau0, "tau0")[k]));
  });
}

beamgrid_mapping* beamgrid_mapping_favouring(const beamgrid_mapping* mapping, double tau0,
                                             double mass, double width, double sqrt_s,
                                             int small_masses) {
  std::unique_ptr<beamgrid_mapping> handle;
  guarded([&] {
    const Emphasis emphasis{tau0, {mass, width, sqrt_s}, small_masses != 0};
    handle = std::make_unique<beamgrid_mapping>(
        beamgrid_mapping{required(mapping, "mapping")->mapping.favouring(emphasis)});
  });
  return handle.release();
}

int beamgrid_mapping_weight_at(const beamgrid_mapping* mapping, size_t count, const int* component,
                               const double* x, const double* omx, const double* log_omx,
                               const double* weight, const double* mu2, double* new_weight) {
  return for_each_point(mapping, "mapping", count, [&](const beamgrid_mapping& open, size_t k) {
    const MappedPoint point{required(component, "component")[k],
                            fractions_at(required(x, "x"), required(omx, "omx"), k),
                            pair_at(required(log_omx, "log_omx"), k),
                            required(weight, "weight")[k]};
    put(new_weight, k, open.mapping.weight_at(point, Scale::from_mu2(required(mu2, "mu2")[k])));
  });
}

beamgrid_recovery* beamgrid_recovery_open(const beamgrid_grid* grid, int parton_plus,
                                          int parton_minus) {
  return open_handle<beamgrid_recovery, Recovery>(grid, PerBeam<int>{parton_plus, parton_minus});
}

void beamgrid_recovery_close(beamgrid_recovery* recovery) {
  delete recovery;
}

int beamgrid_recovery_draw(const beamgrid_recovery* recovery, size_t count, const double* random,
                           const double* x, const double* omx, const double* mu2, const int* known,
                           int* component, double* y, double* omy, double* z, double* omz,
                           double* weight) {
  const sampling::RecoveredArrays events{component, y, omy, z, omz, weight};
  return for_each_point(recovery, "recovery", count, [&](const beamgrid_recovery& open, size_t k) {
    const auto [plus, minus] = fractions_at(required(x, "x"), required(omx, "omx"), k);
    std::optional<int> given;
    if (known != nullptr && known[k] != BEAMGRID_ANY_COMPONENT) given = known[k];
    events.set(k, open.recovery.draw(numbers_at<3>(required(random, "random"), k), plus, minus,
                                     Scale::from_mu2(required(mu2, "mu2")[k]), given));
  });
}

beamgrid_spectrum* beamgrid_spectrum_open(const beamgrid_grid* grid, int particle_plus,
                                          int particle_minus) {
  return open_handle<beamgrid_spectrum, BeamSpectrum>(grid,
                                                      PerBeam<int>{particle_plus, particle_minus});
}

void beamgrid_spectrum_close(beamgrid_spectrum* spectrum) {
  delete spectrum;
}

int beamgrid_spectrum_weight(const beamgrid_spectrum* spectrum, double* weight) {
  return guarded([&] { put(weight, 0, required(spectrum, "spectrum")->spectrum.weight()); });
}

int beamgrid_spectrum_draw(const beamgrid_spectrum* spectrum, size_t count, const double* random,
                           int* component, double* y, double* omy, double* spread) {
  const sampling::BeamArrays beams{component, y, omy, spread};
  return for_each_point(spectrum, "spectrum", count, [&](const beamgrid_spectrum& open, size_t k) {
    beams.set(k, open.spectrum.draw(numbers_at<5>(required(random, "random"), k)));
  });
}

int beamgrid_integral_below(const beamgrid_grid* grid, int beam, int parton, double x, double omx,
                            double mu2, double* integral) {
  return guarded([&] {
    integral_below(required(grid, "grid")->grid, static_cast<Beam>(beam), parton,
                   Fraction::from_both(x, omx), Scale::from_mu2(mu2),
                   required(integral, "integral"));
  });
}
