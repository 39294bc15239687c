// The C interface, for fixed-form Fortran that uses no module. Each call is a subroutine
// beamgrid_f77_NAME, so its symbol ends in an underscore, and each argument is a pointer. A handle
// is an INTEGER*8, and `status` is the last argument. The lengths of CHARACTER arguments follow it.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "beamgrid/sampling.h"
#include "c_handles.hpp"

#define BEAMGRID_SUBROUTINE extern "C" BEAMGRID_API void

using beamgrid::c::guarded;
using Handle = std::int64_t;
static_assert(sizeof(void*) <= sizeof(Handle));

namespace {

// The pointer in a handle. It converts to whichever type the C function takes.
class Held {
 public:
  explicit Held(const Handle* handle) { std::memcpy(&pointer_, handle, sizeof pointer_); }

  template <class T>
  operator T*() const {
    return static_cast<T*>(pointer_);
  }

 private:
  void* pointer_ = nullptr;
};

// The number of points of a batch. Like a DO loop, a negative count means none.
std::size_t to_count(const int* count) {
  return *count < 0 ? 0 : static_cast<std::size_t>(*count);
}

int status_of(const void* pointer) {
  return pointer == nullptr ? beamgrid_last_status() : BEAMGRID_OK;
}

// Stores what a C function has opened in a handle, and returns the status.
int adopt(void* opened, Handle* handle) {
  *handle = 0;
  std::memcpy(handle, &opened, sizeof opened);
  return status_of(opened);
}

// Gives `call` the text without its trailing blanks, and returns its status.
template <class Call>
int with_trimmed(std::string_view padded, const Call& call) {
  std::string text;
  const int status = guarded([&] { text = padded.substr(0, padded.find_last_not_of(' ') + 1); });
  return status != BEAMGRID_OK ? status : call(text.c_str());
}

// As Fortran assigns text: cut to the length, or padded with blanks.
void assign(std::string_view text, char* output, std::size_t length) {
  std::fill(output + text.copy(output, length), output + length, ' ');
}

int open_with(beamgrid_grid* (*open)(const char*), std::string_view name_or_path, Handle* grid) {
  *grid = 0;
  return with_trimmed(name_or_path, [&](const char* name) { return adopt(open(name), grid); });
}

}  // namespace

// For the Fortran module, which checks the sizes of arrays itself and reports through this.
extern "C" BEAMGRID_API int beamgrid_fortran_refuse(const char* cause) {
  return guarded([&] { throw beamgrid::ArgumentError(cause); });
}

BEAMGRID_SUBROUTINE beamgrid_f77_version_(char* text, std::size_t length) {
  assign(beamgrid_version(), text, length);
}

BEAMGRID_SUBROUTINE beamgrid_f77_last_error_(char* text, std::size_t length) {
  assign(beamgrid_last_error(), text, length);
}

BEAMGRID_SUBROUTINE beamgrid_f77_open_(Handle* grid, const char* name_or_path, int* status,
                                       std::size_t length) {
  *status = open_with(beamgrid_open, {name_or_path, length}, grid);
}

BEAMGRID_SUBROUTINE beamgrid_f77_open_clamped_(Handle* grid, const char* name_or_path, int* status,
                                               std::size_t length) {
  *status = open_with(beamgrid_open_clamped, {name_or_path, length}, grid);
}

BEAMGRID_SUBROUTINE beamgrid_f77_open_helicity_(Handle* helicity, const Handle* grid,
                                                const int* plus, const int* minus, int* status) {
  *status = adopt(beamgrid_open_helicity(Held(grid), *plus, *minus), helicity);
}

BEAMGRID_SUBROUTINE beamgrid_f77_close_(Handle* grid) {
  beamgrid_close(Held(grid));
  *grid = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_components_(const Handle* grid, int* components) {
  *components = beamgrid_components(Held(grid));
}

BEAMGRID_SUBROUTINE beamgrid_f77_has_parton_(const Handle* grid, const int* beam, const int* parton,
                                             int* held) {
  *held = beamgrid_has_parton(Held(grid), *beam, *parton);
}

BEAMGRID_SUBROUTINE beamgrid_f77_partons_(const Handle* grid, const int* beam, const int* capacity,
                                          int* partons, int* count) {
  *count = beamgrid_partons(Held(grid), *beam, *capacity, partons);
}

BEAMGRID_SUBROUTINE beamgrid_f77_state_(const int* code, const int* helicity, int* state) {
  *state = beamgrid_state(*code, *helicity);
}

BEAMGRID_SUBROUTINE beamgrid_f77_text_(const Handle* grid, const char* key, char* text, int* status,
                                       std::size_t key_length, std::size_t text_length) {
  *status = with_trimmed({key, key_length}, [&](const char* trimmed) {
    const char* found = beamgrid_text(Held(grid), trimmed);
    assign(found == nullptr ? "" : found, text, text_length);
    return status_of(found);
  });
}

BEAMGRID_SUBROUTINE beamgrid_f77_number_(const Handle* grid, const char* key, double* value,
                                         int* status, std::size_t length) {
  *status = with_trimmed({key, length}, [&](const char* trimmed) {
    return beamgrid_number(Held(grid), trimmed, value);
  });
}

BEAMGRID_SUBROUTINE beamgrid_f77_component_(const Handle* grid, const int* component,
                                            double* weight, int* particle_plus, int* particle_minus,
                                            int* status) {
  *status = beamgrid_component(Held(grid), *component, weight, particle_plus, particle_minus);
}

BEAMGRID_SUBROUTINE beamgrid_f77_eval_(const Handle* grid, const int* beam, const int* parton,
                                       const double* x, const double* omx, const double* mu2,
                                       double* phi_bar, double* kappa_bar, int* status) {
  *status = beamgrid_eval(Held(grid), *beam, *parton, *x, *omx, *mu2, phi_bar, kappa_bar);
}

BEAMGRID_SUBROUTINE beamgrid_f77_phi_(const Handle* grid, const int* beam, const int* parton,
                                      const double* x, const double* omx, const double* mu2,
                                      double* phi, int* status) {
  *status = beamgrid_phi(Held(grid), *beam, *parton, *x, *omx, *mu2, phi);
}

BEAMGRID_SUBROUTINE beamgrid_f77_phi_all_(const Handle* grid, const int* beam, const double* x,
                                          const double* omx, const double* mu2, double* phi,
                                          int* status) {
  *status = beamgrid_phi_all(Held(grid), *beam, *x, *omx, *mu2, phi);
}

BEAMGRID_SUBROUTINE beamgrid_f77_phi_bar_for_(const Handle* grid, const double* gamma,
                                              const int* beam, const int* parton, const double* x,
                                              const double* omx, const double* mu2, double* phi_bar,
                                              int* status) {
  *status = beamgrid_phi_bar_for(Held(grid), *gamma, *beam, *parton, *x, *omx, *mu2, phi_bar);
}

BEAMGRID_SUBROUTINE beamgrid_f77_eval_component_(const Handle* grid, const int* component,
                                                 const int* beam, const int* parton,
                                                 const double* x, const double* omx,
                                                 const double* mu2, double* phi_bar,
                                                 double* kappa_bar, double* phi, int* status) {
  *status = beamgrid_eval_component(Held(grid), *component, *beam, *parton, *x, *omx, *mu2, phi_bar,
                                    kappa_bar, phi);
}

BEAMGRID_SUBROUTINE beamgrid_f77_luminosity_(const Handle* grid, const int* parton_plus,
                                             const int* parton_minus, const double* x_plus,
                                             const double* omx_plus, const double* x_minus,
                                             const double* omx_minus, const double* mu2,
                                             double* luminosity, int* status) {
  *status = beamgrid_luminosity(Held(grid), *parton_plus, *parton_minus, *x_plus, *omx_plus,
                                *x_minus, *omx_minus, *mu2, luminosity);
}

BEAMGRID_SUBROUTINE beamgrid_f77_eval_batch_(const Handle* grid, const int* beam, const int* parton,
                                             const int* count, const double* x, const double* omx,
                                             const double* mu2, double* phi_bar, double* kappa_bar,
                                             int* status) {
  *status = beamgrid_eval_batch(Held(grid), *beam, *parton, to_count(count), x, omx, mu2, phi_bar,
                                kappa_bar);
}

BEAMGRID_SUBROUTINE beamgrid_f77_phi_batch_(const Handle* grid, const int* beam, const int* parton,
                                            const int* count, const double* x, const double* omx,
                                            const double* mu2, double* phi, int* status) {
  *status = beamgrid_phi_batch(Held(grid), *beam, *parton, to_count(count), x, omx, mu2, phi);
}

BEAMGRID_SUBROUTINE beamgrid_f77_luminosity_batch_(const Handle* grid, const int* parton_plus,
                                                   const int* parton_minus, const int* count,
                                                   const double* x_plus, const double* omx_plus,
                                                   const double* x_minus, const double* omx_minus,
                                                   const double* mu2, double* luminosity,
                                                   int* status) {
  *status = beamgrid_luminosity_batch(Held(grid), *parton_plus, *parton_minus, to_count(count),
                                      x_plus, omx_plus, x_minus, omx_minus, mu2, luminosity);
}

BEAMGRID_SUBROUTINE beamgrid_f77_slice_open_(Handle* slice, const Handle* grid, const double* mu2,
                                             int* status) {
  *status = adopt(beamgrid_slice_open(Held(grid), *mu2), slice);
}

BEAMGRID_SUBROUTINE beamgrid_f77_slice_close_(Handle* slice) {
  beamgrid_slice_close(Held(slice));
  *slice = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_slice_eval_(const Handle* slice, const int* beam,
                                             const int* parton, const int* count, const double* x,
                                             const double* omx, double* phi_bar, double* kappa_bar,
                                             int* status) {
  *status =
      beamgrid_slice_eval(Held(slice), *beam, *parton, to_count(count), x, omx, phi_bar, kappa_bar);
}

BEAMGRID_SUBROUTINE beamgrid_f77_slice_luminosity_(const Handle* slice, const int* parton_plus,
                                                   const int* parton_minus, const int* count,
                                                   const double* x_plus, const double* omx_plus,
                                                   const double* x_minus, const double* omx_minus,
                                                   double* luminosity, int* status) {
  *status = beamgrid_slice_luminosity(Held(slice), *parton_plus, *parton_minus, to_count(count),
                                      x_plus, omx_plus, x_minus, omx_minus, luminosity);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_open_(Handle* mapping, const Handle* grid,
                                               const int* parton_plus, const int* parton_minus,
                                               const double* mu2, int* status) {
  *status = adopt(beamgrid_mapping_open(Held(grid), *parton_plus, *parton_minus, *mu2), mapping);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_open_for_(Handle* mapping, const Handle* grid,
                                                   const double* gamma, const int* parton_plus,
                                                   const int* parton_minus, const double* mu2,
                                                   int* status) {
  *status = adopt(beamgrid_mapping_open_for(Held(grid), *gamma, *parton_plus, *parton_minus, *mu2),
                  mapping);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_close_(Handle* mapping) {
  beamgrid_mapping_close(Held(mapping));
  *mapping = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_gamma_(const Handle* mapping, const int* beam,
                                                double* gamma, int* status) {
  *status = beamgrid_mapping_gamma(Held(mapping), *beam, gamma);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_endpoint_(const Handle* mapping, const int* count,
                                                   const double* random, const double* tau0,
                                                   int* component, double* x, double* omx,
                                                   double* log_omx, double* weight, int* status) {
  *status = beamgrid_mapping_endpoint(Held(mapping), to_count(count), random, tau0, component, x,
                                      omx, log_omx, weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_resonant_(const Handle* mapping, const double* mass,
                                                   const double* width, const int* count,
                                                   const double* random, const double* tau0,
                                                   const double* sqrt_s, int* component, double* x,
                                                   double* omx, double* log_omx, double* weight,
                                                   int* status) {
  *status = beamgrid_mapping_resonant(Held(mapping), *mass, *width, to_count(count), random, tau0,
                                      sqrt_s, component, x, omx, log_omx, weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_adapted_(const Handle* mapping, const int* count,
                                                  const double* random, const double* tau0,
                                                  int* component, double* x, double* omx,
                                                  double* log_omx, double* weight, int* status) {
  *status = beamgrid_mapping_adapted(Held(mapping), to_count(count), random, tau0, component, x,
                                     omx, log_omx, weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_favouring_(Handle* favoured, const Handle* mapping,
                                                    const double* tau0, const double* mass,
                                                    const double* width, const double* sqrt_s,
                                                    const int* small_masses, int* status) {
  *status =
      adopt(beamgrid_mapping_favouring(Held(mapping), *tau0, *mass, *width, *sqrt_s, *small_masses),
            favoured);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_weight_at_(const Handle* mapping, const int* count,
                                                    const int* component, const double* x,
                                                    const double* omx, const double* log_omx,
                                                    const double* weight, const double* mu2,
                                                    double* new_weight, int* status) {
  *status = beamgrid_mapping_weight_at(Held(mapping), to_count(count), component, x, omx, log_omx,
                                       weight, mu2, new_weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_recovery_open_(Handle* recovery, const Handle* grid,
                                                const int* parton_plus, const int* parton_minus,
                                                int* status) {
  *status = adopt(beamgrid_recovery_open(Held(grid), *parton_plus, *parton_minus), recovery);
}

BEAMGRID_SUBROUTINE beamgrid_f77_recovery_close_(Handle* recovery) {
  beamgrid_recovery_close(Held(recovery));
  *recovery = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_recovery_draw_(const Handle* recovery, const int* count,
                                                const double* random, const double* x,
                                                const double* omx, const double* mu2,
                                                const int* known, int* component, double* y,
                                                double* omy, double* z, double* omz, double* weight,
                                                int* status) {
  *status = beamgrid_recovery_draw(Held(recovery), to_count(count), random, x, omx, mu2, known,
                                   component, y, omy, z, omz, weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_spectrum_open_(Handle* spectrum, const Handle* grid,
                                                const int* particle_plus, const int* particle_minus,
                                                int* status) {
  *status = adopt(beamgrid_spectrum_open(Held(grid), *particle_plus, *particle_minus), spectrum);
}

BEAMGRID_SUBROUTINE beamgrid_f77_spectrum_close_(Handle* spectrum) {
  beamgrid_spectrum_close(Held(spectrum));
  *spectrum = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_spectrum_weight_(const Handle* spectrum, double* weight,
                                                  int* status) {
  *status = beamgrid_spectrum_weight(Held(spectrum), weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_spectrum_draw_(const Handle* spectrum, const int* count,
                                                const double* random, int* component, double* y,
                                                double* omy, double* spread, int* status) {
  *status =
      beamgrid_spectrum_draw(Held(spectrum), to_count(count), random, component, y, omy, spread);
}

BEAMGRID_SUBROUTINE beamgrid_f77_integral_below_(const Handle* grid, const int* beam,
                                                 const int* parton, const double* x,
                                                 const double* omx, const double* mu2,
                                                 double* integral, int* status) {
  *status = beamgrid_integral_below(Held(grid), *beam, *parton, *x, *omx, *mu2, integral);
}
