/* The C reader. For each beam, component and parton a grid holds the density
 *
 *     phi(x, mu2) = phi_bar(x, mu2) / (1-x)^kappa_bar(mu2).
 *
 * `beam` is +1 (the positive lepton) or -1, `parton` is a PDG code, `omx` is 1-x, and `mu2` is in
 * GeV^2. A parton that is not held gives zeros. A handle works on any thread, and on many at once.
 * A function that returns int gives 0 or an error code, unless it says otherwise. In a grid without
 * ISR, phi of a delta profile is delta(1-x), and a call that needs its value is refused.
 */
#ifndef BEAMGRID_BEAMGRID_H
#define BEAMGRID_BEAMGRID_H

#include <stddef.h>

#include "beamgrid/export.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct beamgrid_grid beamgrid_grid;
typedef struct beamgrid_slice beamgrid_slice;

enum {
  BEAMGRID_OK = 0,
  BEAMGRID_ERROR_RANGE = 1,     /* a point outside the grid, or a NaN */
  BEAMGRID_ERROR_ARGUMENT = 2,  /* a null pointer, or a beam, component or key that is none */
  BEAMGRID_ERROR_NOT_FOUND = 3, /* no such grid */
  BEAMGRID_ERROR_FILE = 4,      /* not a grid, or a damaged one */
  BEAMGRID_ERROR_OTHER = 5      /* such as a lack of memory */
};

BEAMGRID_API const char* beamgrid_version(void);
/* The message and the code of this thread's last failure. */
BEAMGRID_API const char* beamgrid_last_error(void);
BEAMGRID_API int beamgrid_last_status(void);

/* Opens a file, or a name in BEAMGRID_PATH or among the installed grids. NULL on failure.
 * NAME@ID opens NAME only if its "id" starts with ID. */
BEAMGRID_API beamgrid_grid* beamgrid_open(const char* name_or_path);
/* The same, but a point outside the grid gives the value at its edge. */
BEAMGRID_API beamgrid_grid* beamgrid_open_clamped(const char* name_or_path);
/* A grid whose every call gives the helicity density in place of phi, in each beam whose flag is
 * not 0: the density with the beam lepton's helicity, less that with the opposite one. It may
 * outlive `grid`, and is closed like any other. NULL on failure, as where "has_helicity" is 0. */
BEAMGRID_API beamgrid_grid* beamgrid_open_helicity(const beamgrid_grid* grid, int plus, int minus);
BEAMGRID_API void beamgrid_close(beamgrid_grid* grid);

/* The number of components, or 0 for a null grid. */
BEAMGRID_API int beamgrid_components(const beamgrid_grid* grid);
/* 1 if the grid holds this parton in this beam, else 0. */
BEAMGRID_API int beamgrid_has_parton(const beamgrid_grid* grid, int beam, int parton);
/* The number of partons or states that a beam holds. The first `capacity` of them go to `partons`.
 * Where a grid holds the states of a code, the list has those, and not the plain code. */
BEAMGRID_API int beamgrid_partons(const beamgrid_grid* grid, int beam, int capacity, int* partons);
/* A parton with the helicity -1, 0 or +1, as an integer that serves wherever a PDG code does. The
 * density of the plain code is the sum over its states. With any other helicity, the result is a
 * number that every call refuses. */
BEAMGRID_API int beamgrid_state(int code, int helicity);
/* "name", "id", "description", "note", "isr", "citations", "builder" or "card". The text lives as
 * long as the grid. NULL on failure. */
BEAMGRID_API const char* beamgrid_text(const beamgrid_grid* grid, const char* key);
/* "lepton", "energy_plus", "energy_minus" (GeV; 0 where not given), "spread_plus", "spread_minus"
 * (relative rms), "spread_correlation", "polarisation_plus", "polarisation_minus",
 * "nominal_energy_plus", "nominal_energy_minus", "x_min", "mu2_min", "mu2_max", "tolerance",
 * "accuracy", or one of the flags "has_isr", "has_helicity" and "folded" (1 or 0). metadata.hpp
 * explains each. */
BEAMGRID_API int beamgrid_number(const beamgrid_grid* grid, const char* key, double* value);
/* A component's weight, and the PDG codes of the particles that leave beam dynamics in it.
 * Components count from 0. Any output may be NULL. */
BEAMGRID_API int beamgrid_component(const beamgrid_grid* grid, int component, double* weight,
                                    int* particle_plus, int* particle_minus);

/* Each fills one value for each component. kappa_bar may be NULL. */
BEAMGRID_API int beamgrid_eval(const beamgrid_grid* grid, int beam, int parton, double x,
                               double omx, double mu2, double* phi_bar, double* kappa_bar);
BEAMGRID_API int beamgrid_phi(const beamgrid_grid* grid, int beam, int parton, double x, double omx,
                              double mu2, double* phi);
/* Fills phi[k * components + component] for each parton or state k of beamgrid_partons. */
BEAMGRID_API int beamgrid_phi_all(const beamgrid_grid* grid, int beam, double x, double omx,
                                  double mu2, double* phi);
/* phi (1-x)^gamma, for a gamma that is at least every kappa_bar. */
BEAMGRID_API int beamgrid_phi_bar_for(const beamgrid_grid* grid, double gamma, int beam, int parton,
                                      double x, double omx, double mu2, double* phi_bar);
/* One component. Any output may be NULL. */
BEAMGRID_API int beamgrid_eval_component(const beamgrid_grid* grid, int component, int beam,
                                         int parton, double x, double omx, double mu2,
                                         double* phi_bar, double* kappa_bar, double* phi);
/* The sum over components of phi+(x+) phi-(x-). */
BEAMGRID_API int beamgrid_luminosity(const beamgrid_grid* grid, int parton_plus, int parton_minus,
                                     double x_plus, double omx_plus, double x_minus,
                                     double omx_minus, double mu2, double* luminosity);
/* Fills phi_bar[point * components + component], and kappa_bar alike unless it is NULL. */
BEAMGRID_API int beamgrid_eval_batch(const beamgrid_grid* grid, int beam, int parton, size_t count,
                                     const double* x, const double* omx, const double* mu2,
                                     double* phi_bar, double* kappa_bar);
/* Fills phi[point * components + component]. */
BEAMGRID_API int beamgrid_phi_batch(const beamgrid_grid* grid, int beam, int parton, size_t count,
                                    const double* x, const double* omx, const double* mu2,
                                    double* phi);
/* beamgrid_luminosity for `count` points. */
BEAMGRID_API int beamgrid_luminosity_batch(const beamgrid_grid* grid, int parton_plus,
                                           int parton_minus, size_t count, const double* x_plus,
                                           const double* omx_plus, const double* x_minus,
                                           const double* omx_minus, const double* mu2,
                                           double* luminosity);

/* The grid fixed at one scale, where it is fastest. It may outlive the grid. NULL on failure. */
BEAMGRID_API beamgrid_slice* beamgrid_slice_open(const beamgrid_grid* grid, double mu2);
BEAMGRID_API void beamgrid_slice_close(beamgrid_slice* slice);
/* Fills phi_bar[point * components + component], and kappa_bar[component] unless it is NULL. */
BEAMGRID_API int beamgrid_slice_eval(const beamgrid_slice* slice, int beam, int parton,
                                     size_t count, const double* x, const double* omx,
                                     double* phi_bar, double* kappa_bar);
/* beamgrid_luminosity for `count` points at the slice's scale. */
BEAMGRID_API int beamgrid_slice_luminosity(const beamgrid_slice* slice, int parton_plus,
                                           int parton_minus, size_t count, const double* x_plus,
                                           const double* omx_plus, const double* x_minus,
                                           const double* omx_minus, double* luminosity);

#ifdef __cplusplus
}
#endif

#endif
