// The C interface, for Fortran that uses no module.
#include "fixed_form.hpp"

#include <algorithm>
#include <string>
#include <string_view>

#include "c_handles.hpp"

using beamgrid::c::guarded;
using beamgrid::fortran::from_handle;
using beamgrid::fortran::Handle;
using beamgrid::fortran::to_count;
using beamgrid::fortran::to_handle;

namespace {

const beamgrid_grid* grid_of(const Handle* grid) {
  return from_handle<beamgrid_grid>(grid);
}

int status_of(const void* pointer) {
  return pointer == nullptr ? beamgrid_last_status() : BEAMGRID_OK;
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
  return with_trimmed(name_or_path, [&](const char* name) {
    beamgrid_grid* opened = open(name);
    *grid = to_handle(opened);
    return status_of(opened);
  });
}

}  // namespace

// For the module, which alone can see that an array is too short.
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
  beamgrid_grid* opened = beamgrid_open_helicity(grid_of(grid), *plus, *minus);
  *helicity = to_handle(opened);
  *status = status_of(opened);
}

BEAMGRID_SUBROUTINE beamgrid_f77_close_(Handle* grid) {
  beamgrid_close(from_handle<beamgrid_grid>(grid));
  *grid = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_components_(const Handle* grid, int* components) {
  *components = beamgrid_components(grid_of(grid));
}

BEAMGRID_SUBROUTINE beamgrid_f77_has_parton_(const Handle* grid, const int* beam, const int* parton,
                                             int* held) {
  *held = beamgrid_has_parton(grid_of(grid), *beam, *parton);
}

BEAMGRID_SUBROUTINE beamgrid_f77_text_(const Handle* grid, const char* key, char* text, int* status,
                                       std::size_t key_length, std::size_t text_length) {
  *status = with_trimmed({key, key_length}, [&](const char* trimmed) {
    const char* found = beamgrid_text(grid_of(grid), trimmed);
    assign(found == nullptr ? "" : found, text, text_length);
    return status_of(found);
  });
}

BEAMGRID_SUBROUTINE beamgrid_f77_number_(const Handle* grid, const char* key, double* value,
                                         int* status, std::size_t length) {
  *status = with_trimmed({key, length}, [&](const char* trimmed) {
    return beamgrid_number(grid_of(grid), trimmed, value);
  });
}

BEAMGRID_SUBROUTINE beamgrid_f77_component_(const Handle* grid, const int* component,
                                            double* weight, int* particle_plus, int* particle_minus,
                                            int* status) {
  *status = beamgrid_component(grid_of(grid), *component, weight, particle_plus, particle_minus);
}

BEAMGRID_SUBROUTINE beamgrid_f77_eval_(const Handle* grid, const int* beam, const int* parton,
                                       const double* x, const double* omx, const double* mu2,
                                       double* phi_bar, double* kappa_bar, int* status) {
  *status = beamgrid_eval(grid_of(grid), *beam, *parton, *x, *omx, *mu2, phi_bar, kappa_bar);
}

BEAMGRID_SUBROUTINE beamgrid_f77_phi_(const Handle* grid, const int* beam, const int* parton,
                                      const double* x, const double* omx, const double* mu2,
                                      double* phi, int* status) {
  *status = beamgrid_phi(grid_of(grid), *beam, *parton, *x, *omx, *mu2, phi);
}

BEAMGRID_SUBROUTINE beamgrid_f77_phi_bar_for_(const Handle* grid, const double* gamma,
                                              const int* beam, const int* parton, const double* x,
                                              const double* omx, const double* mu2, double* phi_bar,
                                              int* status) {
  *status = beamgrid_phi_bar_for(grid_of(grid), *gamma, *beam, *parton, *x, *omx, *mu2, phi_bar);
}

BEAMGRID_SUBROUTINE beamgrid_f77_eval_component_(const Handle* grid, const int* component,
                                                 const int* beam, const int* parton,
                                                 const double* x, const double* omx,
                                                 const double* mu2, double* phi_bar,
                                                 double* kappa_bar, double* phi, int* status) {
  *status = beamgrid_eval_component(grid_of(grid), *component, *beam, *parton, *x, *omx, *mu2,
                                    phi_bar, kappa_bar, phi);
}

BEAMGRID_SUBROUTINE beamgrid_f77_luminosity_(const Handle* grid, const int* parton_plus,
                                             const int* parton_minus, const double* x_plus,
                                             const double* omx_plus, const double* x_minus,
                                             const double* omx_minus, const double* mu2,
                                             double* luminosity, int* status) {
  *status = beamgrid_luminosity(grid_of(grid), *parton_plus, *parton_minus, *x_plus, *omx_plus,
                                *x_minus, *omx_minus, *mu2, luminosity);
}

BEAMGRID_SUBROUTINE beamgrid_f77_eval_batch_(const Handle* grid, const int* beam, const int* parton,
                                             const int* count, const double* x, const double* omx,
                                             const double* mu2, double* phi_bar, double* kappa_bar,
                                             int* status) {
  *status = beamgrid_eval_batch(grid_of(grid), *beam, *parton, to_count(count), x, omx, mu2,
                                phi_bar, kappa_bar);
}

BEAMGRID_SUBROUTINE beamgrid_f77_phi_batch_(const Handle* grid, const int* beam, const int* parton,
                                            const int* count, const double* x, const double* omx,
                                            const double* mu2, double* phi, int* status) {
  *status = beamgrid_phi_batch(grid_of(grid), *beam, *parton, to_count(count), x, omx, mu2, phi);
}

BEAMGRID_SUBROUTINE beamgrid_f77_luminosity_batch_(const Handle* grid, const int* parton_plus,
                                                   const int* parton_minus, const int* count,
                                                   const double* x_plus, const double* omx_plus,
                                                   const double* x_minus, const double* omx_minus,
                                                   const double* mu2, double* luminosity,
                                                   int* status) {
  *status = beamgrid_luminosity_batch(grid_of(grid), *parton_plus, *parton_minus, to_count(count),
                                      x_plus, omx_plus, x_minus, omx_minus, mu2, luminosity);
}

BEAMGRID_SUBROUTINE beamgrid_f77_slice_open_(Handle* slice, const Handle* grid, const double* mu2,
                                             int* status) {
  beamgrid_slice* opened = beamgrid_slice_open(grid_of(grid), *mu2);
  *slice = to_handle(opened);
  *status = status_of(opened);
}

BEAMGRID_SUBROUTINE beamgrid_f77_slice_close_(Handle* slice) {
  beamgrid_slice_close(from_handle<beamgrid_slice>(slice));
  *slice = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_slice_eval_(const Handle* slice, const int* beam,
                                             const int* parton, const int* count, const double* x,
                                             const double* omx, double* phi_bar, double* kappa_bar,
                                             int* status) {
  *status = beamgrid_slice_eval(from_handle<beamgrid_slice>(slice), *beam, *parton, to_count(count),
                                x, omx, phi_bar, kappa_bar);
}

BEAMGRID_SUBROUTINE beamgrid_f77_slice_luminosity_(const Handle* slice, const int* parton_plus,
                                                   const int* parton_minus, const int* count,
                                                   const double* x_plus, const double* omx_plus,
                                                   const double* x_minus, const double* omx_minus,
                                                   double* luminosity, int* status) {
  *status =
      beamgrid_slice_luminosity(from_handle<beamgrid_slice>(slice), *parton_plus, *parton_minus,
                                to_count(count), x_plus, omx_plus, x_minus, omx_minus, luminosity);
}
