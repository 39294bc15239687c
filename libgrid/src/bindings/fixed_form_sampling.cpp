// beamgrid/sampling.h, for Fortran that uses no module.
#include "beamgrid/sampling.h"
#include "fixed_form.hpp"

using beamgrid::fortran::from_handle;
using beamgrid::fortran::Handle;
using beamgrid::fortran::to_count;
using beamgrid::fortran::to_handle;

namespace {

int adopt(void* opened, Handle* handle) {
  *handle = to_handle(opened);
  return opened == nullptr ? beamgrid_last_status() : BEAMGRID_OK;
}

}  // namespace

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_open_(Handle* mapping, const Handle* grid,
                                               const int* parton_plus, const int* parton_minus,
                                               const double* mu2, int* status) {
  *status = adopt(
      beamgrid_mapping_open(from_handle<beamgrid_grid>(grid), *parton_plus, *parton_minus, *mu2),
      mapping);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_open_for_(Handle* mapping, const Handle* grid,
                                                   const double* gamma, const int* parton_plus,
                                                   const int* parton_minus, const double* mu2,
                                                   int* status) {
  *status = adopt(beamgrid_mapping_open_for(from_handle<beamgrid_grid>(grid), *gamma, *parton_plus,
                                            *parton_minus, *mu2),
                  mapping);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_close_(Handle* mapping) {
  beamgrid_mapping_close(from_handle<beamgrid_mapping>(mapping));
  *mapping = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_gamma_(const Handle* mapping, const int* beam,
                                                double* gamma, int* status) {
  *status = beamgrid_mapping_gamma(from_handle<beamgrid_mapping>(mapping), *beam, gamma);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_endpoint_(const Handle* mapping, const int* count,
                                                   const double* random, const double* tau0,
                                                   int* component, double* x, double* omx,
                                                   double* log_omx, double* weight, int* status) {
  *status = beamgrid_mapping_endpoint(from_handle<beamgrid_mapping>(mapping), to_count(count),
                                      random, tau0, component, x, omx, log_omx, weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_resonant_(const Handle* mapping, const double* mass,
                                                   const double* width, const int* count,
                                                   const double* random, const double* tau0,
                                                   const double* sqrt_s, int* component, double* x,
                                                   double* omx, double* log_omx, double* weight,
                                                   int* status) {
  *status = beamgrid_mapping_resonant(from_handle<beamgrid_mapping>(mapping), *mass, *width,
                                      to_count(count), random, tau0, sqrt_s, component, x, omx,
                                      log_omx, weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_adapted_(const Handle* mapping, const int* count,
                                                  const double* random, const double* tau0,
                                                  int* component, double* x, double* omx,
                                                  double* log_omx, double* weight, int* status) {
  *status = beamgrid_mapping_adapted(from_handle<beamgrid_mapping>(mapping), to_count(count),
                                     random, tau0, component, x, omx, log_omx, weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_favouring_(Handle* favoured, const Handle* mapping,
                                                    const double* tau0, const double* mass,
                                                    const double* width, const double* sqrt_s,
                                                    const int* small_masses, int* status) {
  *status = adopt(beamgrid_mapping_favouring(from_handle<beamgrid_mapping>(mapping), *tau0, *mass,
                                             *width, *sqrt_s, *small_masses),
                  favoured);
}

BEAMGRID_SUBROUTINE beamgrid_f77_mapping_weight_at_(const Handle* mapping, const int* count,
                                                    const int* component, const double* x,
                                                    const double* omx, const double* log_omx,
                                                    const double* weight, const double* mu2,
                                                    double* new_weight, int* status) {
  *status = beamgrid_mapping_weight_at(from_handle<beamgrid_mapping>(mapping), to_count(count),
                                       component, x, omx, log_omx, weight, mu2, new_weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_recovery_open_(Handle* recovery, const Handle* grid,
                                                const int* parton_plus, const int* parton_minus,
                                                int* status) {
  *status =
      adopt(beamgrid_recovery_open(from_handle<beamgrid_grid>(grid), *parton_plus, *parton_minus),
            recovery);
}

BEAMGRID_SUBROUTINE beamgrid_f77_recovery_close_(Handle* recovery) {
  beamgrid_recovery_close(from_handle<beamgrid_recovery>(recovery));
  *recovery = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_recovery_draw_(const Handle* recovery, const int* count,
                                                const double* random, const double* x,
                                                const double* omx, const double* mu2,
                                                const int* known, int* component, double* y,
                                                double* omy, double* z, double* omz, double* weight,
                                                int* status) {
  *status = beamgrid_recovery_draw(from_handle<beamgrid_recovery>(recovery), to_count(count),
                                   random, x, omx, mu2, known, component, y, omy, z, omz, weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_spectrum_open_(Handle* spectrum, const Handle* grid,
                                                const int* particle_plus, const int* particle_minus,
                                                int* status) {
  *status = adopt(
      beamgrid_spectrum_open(from_handle<beamgrid_grid>(grid), *particle_plus, *particle_minus),
      spectrum);
}

BEAMGRID_SUBROUTINE beamgrid_f77_spectrum_close_(Handle* spectrum) {
  beamgrid_spectrum_close(from_handle<beamgrid_spectrum>(spectrum));
  *spectrum = 0;
}

BEAMGRID_SUBROUTINE beamgrid_f77_spectrum_weight_(const Handle* spectrum, double* weight,
                                                  int* status) {
  *status = beamgrid_spectrum_weight(from_handle<beamgrid_spectrum>(spectrum), weight);
}

BEAMGRID_SUBROUTINE beamgrid_f77_spectrum_draw_(const Handle* spectrum, const int* count,
                                                const double* random, int* component, double* y,
                                                double* omy, double* spread, int* status) {
  *status = beamgrid_spectrum_draw(from_handle<beamgrid_spectrum>(spectrum), to_count(count),
                                   random, component, y, omy, spread);
}

BEAMGRID_SUBROUTINE beamgrid_f77_integral_below_(const Handle* grid, const int* beam,
                                                 const int* parton, const double* x,
                                                 const double* omx, const double* mu2,
                                                 double* integral, int* status) {
  *status = beamgrid_integral_below(from_handle<beamgrid_grid>(grid), *beam, *parton, *x, *omx,
                                    *mu2, integral);
}
