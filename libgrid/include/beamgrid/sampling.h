/* Integrals over a grid, and events from it, in C. sampling.hpp explains each call.
 *
 * A draw takes `count` points, and its arrays hold one point after another. `random` has several
 * numbers for each, uniform in [0, 1]. An array marked [2] has a pair for each: beam +1, then beam
 * -1. Any output may be NULL. If a point is refused, the message gives its index, and the output is
 * unspecified. A handle may outlive its grid, and works on many threads at once. Opening gives NULL
 * on failure, and a function that returns int gives 0 or an error code.
 */
#ifndef BEAMGRID_SAMPLING_H
#define BEAMGRID_SAMPLING_H

#include "beamgrid/beamgrid.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct beamgrid_mapping beamgrid_mapping;
typedef struct beamgrid_recovery beamgrid_recovery;
typedef struct beamgrid_spectrum beamgrid_spectrum;

enum {
  BEAMGRID_OWN_LEPTON = 0,    /* in place of a PDG code */
  BEAMGRID_ANY_COMPONENT = -1 /* in place of a known component */
};

/* The mappings at one scale, with the natural exponent or with a larger gamma < 1. */
BEAMGRID_API beamgrid_mapping* beamgrid_mapping_open(const beamgrid_grid* grid, int parton_plus,
                                                     int parton_minus, double mu2);
BEAMGRID_API beamgrid_mapping* beamgrid_mapping_open_for(const beamgrid_grid* grid, double gamma,
                                                         int parton_plus, int parton_minus,
                                                         double mu2);
BEAMGRID_API void beamgrid_mapping_close(beamgrid_mapping* mapping);
BEAMGRID_API int beamgrid_mapping_gamma(const beamgrid_mapping* mapping, int beam, double* gamma);
/* Points with x+ x- >= tau0. The cross section is the mean of weight times sigma. */
BEAMGRID_API int beamgrid_mapping_endpoint(const beamgrid_mapping* mapping, size_t count,
                                           const double* random /* [3] */, const double* tau0,
                                           int* component, double* x /* [2] */,
                                           double* omx /* [2] */, double* log_omx /* [2] */,
                                           double* weight);
/* The same, with half of the points on a resonance. mass, width and sqrt_s are in GeV. */
BEAMGRID_API int beamgrid_mapping_resonant(const beamgrid_mapping* mapping, double mass,
                                           double width, size_t count,
                                           const double* random /* [4] */, const double* tau0,
                                           const double* sqrt_s, int* component,
                                           double* x /* [2] */, double* omx /* [2] */,
                                           double* log_omx /* [2] */, double* weight);
/* Points like those of beamgrid_mapping_endpoint that follow the grid's luminosity, with nearly
 * equal weights. The first number gives x+ x-, and the second the rapidity. */
BEAMGRID_API int beamgrid_mapping_adapted(const beamgrid_mapping* mapping, size_t count,
                                          const double* random /* [3] */, const double* tau0,
                                          int* component, double* x /* [2] */,
                                          double* omx /* [2] */, double* log_omx /* [2] */,
                                          double* weight);
/* A new mapping, whose adapted points above tau0 favour a resonance, unless its mass is 0, and
 * small masses, unless that is 0. */
BEAMGRID_API beamgrid_mapping* beamgrid_mapping_favouring(const beamgrid_mapping* mapping,
                                                          double tau0, double mass, double width,
                                                          double sqrt_s, int small_masses);
/* The weights of such points with the densities taken at mu2. */
BEAMGRID_API int beamgrid_mapping_weight_at(const beamgrid_mapping* mapping, size_t count,
                                            const int* component, const double* x /* [2] */,
                                            const double* omx /* [2] */,
                                            const double* log_omx /* [2] */, const double* weight,
                                            const double* mu2, double* new_weight);

/* Recovers the component, the beamstrahlung y and the ISR z behind x = yz. */
BEAMGRID_API beamgrid_recovery* beamgrid_recovery_open(const beamgrid_grid* grid, int parton_plus,
                                                       int parton_minus);
BEAMGRID_API void beamgrid_recovery_close(beamgrid_recovery* recovery);
/* `known` has the component of each point, or BEAMGRID_ANY_COMPONENT. NULL means any for all.
 * `weight` multiplies the event's own, and is 1 unless a density changes sign. */
BEAMGRID_API int beamgrid_recovery_draw(const beamgrid_recovery* recovery, size_t count,
                                        const double* random /* [3] */, const double* x /* [2] */,
                                        const double* omx /* [2] */, const double* mu2,
                                        const int* known, int* component, double* y /* [2] */,
                                        double* omy /* [2] */, double* z /* [2] */,
                                        double* omz /* [2] */, double* weight);

/* The beam spectrum and the energy spread, without ISR. */
BEAMGRID_API beamgrid_spectrum* beamgrid_spectrum_open(const beamgrid_grid* grid, int particle_plus,
                                                       int particle_minus);
BEAMGRID_API void beamgrid_spectrum_close(beamgrid_spectrum* spectrum);
/* The sum of the weights of the components with these particles. */
BEAMGRID_API int beamgrid_spectrum_weight(const beamgrid_spectrum* spectrum, double* weight);
/* Unweighted draws. y includes the factor `spread`, so it can lie above 1. */
BEAMGRID_API int beamgrid_spectrum_draw(const beamgrid_spectrum* spectrum, size_t count,
                                        const double* random /* [5] */, int* component,
                                        double* y /* [2] */, double* omy /* [2] */,
                                        double* spread /* [2] */);

/* Fills the integral of phi over 1-x < omx, for each component. */
BEAMGRID_API int beamgrid_integral_below(const beamgrid_grid* grid, int beam, int parton, double x,
                                         double omx, double mu2, double* integral);

#ifdef __cplusplus
}
#endif

#endif
