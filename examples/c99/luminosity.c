/* The e+e- luminosity at one point, from an exported grid. run.sh builds it.
 * The energy spread is no part of the densities: the exported header states it. */
#include <math.h>
#include <stdio.h>

#include "fccee_zh_2025.h"

/* Fills the density of a beam's own lepton, for each component. */
static int density(int beam, double omx, double mu2, double* phi) {
  double kappa_bar[FCCEE_ZH_2025_COMPONENTS];
  const int status = fccee_zh_2025_eval(beam, -beam * 11, 1 - omx, omx, mu2, phi, kappa_bar);
  if (status != FCCEE_ZH_2025_OK) return status;
  for (int n = 0; n < FCCEE_ZH_2025_COMPONENTS; ++n) phi[n] /= pow(omx, kappa_bar[n]);
  return FCCEE_ZH_2025_OK;
}

int main(void) {
  const double mu2 = 240.0 * 240.0;
  double plus[FCCEE_ZH_2025_COMPONENTS];
  double minus[FCCEE_ZH_2025_COMPONENTS];
  if (density(+1, 0.01, mu2, plus) || density(-1, 0.05, mu2, minus)) {
    fputs("the point is outside the grid\n", stderr);
    return 1;
  }
  double total = 0;
  for (int n = 0; n < FCCEE_ZH_2025_COMPONENTS; ++n) total += plus[n] * minus[n];
  printf("luminosity %.15e\n", total);
  return 0;
}
