// The text of a C export, with @KEY@ where c99.cpp fills in the grid. Every name in it starts with
// the export's own, so that one file may include the sources of several.
#pragma once

#include <string_view>

namespace beamgrid::c99_source {

inline constexpr std::string_view header = R"(/*
@PROVENANCE@ */
#ifndef @NAME@_H_INCLUDED
#define @NAME@_H_INCLUDED

#define @NAME@_COMPONENTS @COMPONENTS@
/* The PDG code of the negative lepton. */
#define @NAME@_LEPTON @LEPTON@
/* The beam energies in GeV that the generator must use, or 0 for any. */
#define @NAME@_ENERGY_PLUS @ENERGY_PLUS@
#define @NAME@_ENERGY_MINUS @ENERGY_MINUS@
#define @NAME@_X_MIN @X_MIN@
#define @NAME@_MU2_MIN @MU2_MIN@
#define @NAME@_MU2_MAX @MU2_MAX@

/* The energy spread is no part of the densities: it multiplies x by a
 * factor, which the caller draws. SIGMA is the width of a Gaussian around
 * 1, or 0. A tabulated spread has POINTS > 0, and the initialisers FACTOR
 * and DENSITY of a density that is linear between its points. */
@SPREADS@/* The correlation of two Gaussian spreads. */
#define @NAME@_SPREAD_CORRELATION @CORRELATION@

/* What @name@_eval returns. */
#define @NAME@_OK 0
/* The point @OUTSIDE@is not a number, or has an x + omx that is not 1. */
#define @NAME@_OUT_OF_RANGE 1
/* The beam is not +1 or -1, or phi_bar is null. */
#define @NAME@_BAD_ARGUMENT 2

#ifdef __CUDACC__
#define @NAME@_API __host__ __device__
#else
#define @NAME@_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Fills one value for each component n, whose density is
 *
 *     phi[n] = phi_bar[n] / pow(omx, kappa_bar[n]).
 *
 * The luminosity is the sum over n of the products of the two beams' phi[n].
 * `beam` is +1 for the positive lepton and -1 for the negative. `parton` is
 * a PDG code; one that the grid does not hold gives zeros. `omx` is 1-x: the
 * smaller of the two is taken as exact. `kappa_bar` may be null.
 *
 * If a point moves to the grid's edge, divide by the omx of that edge.
 * On failure nothing is filled. Any number of threads may call at once. */
@NAME@_API int @name@_eval(int beam, int parton,
    double x, double omx, double mu2, double *phi_bar, double *kappa_bar);

#ifdef __cplusplus
}
#endif

#endif
)";

inline constexpr std::string_view check_range = R"(  if (x < @NAME@_X_MIN || x > 1 || omx < 0 ||
      mu2 < @NAME@_MU2_MIN || mu2 > @NAME@_MU2_MAX) return @NAME@_OUT_OF_RANGE;
)";

inline constexpr std::string_view source = R"(/*
@PROVENANCE@ */
#include "@name@.h"

#include <math.h>

/* In each cell of t = min(x, 1-x) and of mu2, phi_bar is a polynomial in two
 * coordinates u and v that run from -1 to 1. */
struct @name@_cell {
  double upper, centre, scale;
};

struct @name@_axis {
  double low, high;
  int logarithmic, first_cell, cells;
};

/* One component of one density. Its axes in x, 1-x and mu2 are `axis` and the
 * next two. `axis` is -1 where the component lacks the parton. */
struct @name@_entry {
  double factor;
  int axis, first_polynomial, first_kappa;
};

struct @name@_data {
  struct @name@_cell cells[@CELL_COUNT@];
  struct @name@_axis axes[@AXIS_COUNT@];
  struct @name@_entry entries[@ENTRY_COUNT@];
  double kappa_bar[@KAPPA_COUNT@];
  double coefficients[@COEFFICIENT_COUNT@];
};

static @NAME@_API const struct @name@_data *@name@_tables(void);

/* Returns the cell of t, counted along the axis, and sets its coordinate. */
static @NAME@_API int @name@_locate(
    const struct @name@_axis *axis, double t, double *coordinate) {
  const struct @name@_cell *first = @name@_tables()->cells + axis->first_cell;
  const struct @name@_cell *cell = first;
  int count = axis->cells;
  t = t < axis->low ? axis->low : t > axis->high ? axis->high : t;
  while (count > 1) {
    const int half = count / 2;
    cell += t >= cell[half - 1].upper ? half : 0;
    count -= half;
  }
  *coordinate = ((axis->logarithmic ? log(t) : t) - cell->centre) * cell->scale;
  return (int)(cell - first);
}

static @NAME@_API double @name@_phi_bar(const double *c, double u, double v) {
  double row, total;
  (void)u;
  (void)v;
@PHI@  return total;
}

static @NAME@_API double @name@_kappa_bar(const double *c, double v) {
  double row, total;
  (void)v;
@KAPPA@  return total;
}

@NAME@_API int @name@_eval(int beam, int parton,
    double x, double omx, double mu2, double *phi_bar, double *kappa_bar) {
  const struct @name@_data *data = @name@_tables();
  const int upper_half = x > omx;
  int density = -1, located = -1, cell = 0, mu2_cell = 0, n;
  double u = 0, v = 0;

  if ((beam != 1 && beam != -1) || !phi_bar) return @NAME@_BAD_ARGUMENT;
  if (!(x + omx >= 1 - 1e-6 && x + omx <= 1 + 1e-6) || isnan(mu2)) return @NAME@_OUT_OF_RANGE;
@CHECK_RANGE@@FIND_DENSITY@
  for (n = 0; n < @NAME@_COMPONENTS; ++n) {
    const struct @name@_entry *entry;
    const struct @name@_axis *axes;
    int p;
    phi_bar[n] = 0;
    if (kappa_bar) kappa_bar[n] = 0;
    if (density < 0) continue;
    entry = &data->entries[density * @NAME@_COMPONENTS + n];
    if (entry->axis < 0) continue;

    axes = &data->axes[entry->axis];
    if (entry->axis != located) {
      cell = @name@_locate(&axes[upper_half], upper_half ? omx : x, &u);
      if (upper_half) cell += axes[0].cells;
      mu2_cell = @name@_locate(&axes[2], mu2, &v);
      located = entry->axis;
    }
    p = entry->first_polynomial + cell * axes[2].cells + mu2_cell;
    phi_bar[n] = entry->factor * @name@_phi_bar(&data->coefficients[@TERMS@ * p], u, v);
    p = entry->first_kappa + mu2_cell;
    if (kappa_bar) kappa_bar[n] = @name@_kappa_bar(&data->kappa_bar[@KAPPA_TERMS@ * p], v);
  }
  return @NAME@_OK;
}

/* A macro, since under CUDA the host and the device each need a copy. */
#define @NAME@_DATA { \
{ \
@CELLS@}, { \
@AXES@}, { \
@ENTRIES@}, { \
@KAPPA_BAR@}, { \
@COEFFICIENTS@} }

#ifdef __CUDACC__
static __device__ const struct @name@_data @name@_on_device = @NAME@_DATA;
#endif

static @NAME@_API const struct @name@_data *@name@_tables(void) {
#ifdef __CUDA_ARCH__
  return &@name@_on_device;
#else
  static const struct @name@_data on_host = @NAME@_DATA;
  return &on_host;
#endif
}
)";

}  // namespace beamgrid::c99_source
