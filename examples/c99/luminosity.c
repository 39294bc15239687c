/* The e+e- luminosity at one point, from an exported grid. run.sh builds it. */
#include <math.h>
#include <stdio.h>

#include "fcce240ll.h"

/* Fills the density of a beam's own lepton, for each component. */
static int density(int beam, double omx, double mu2, double* phi) {
  double kappa_bar[FCCE240LL_COMPONENTS];
  const int status = fcce240ll_eval(beam, -beam * 11, 1 - omx, omx, mu2, phi, kappa_bar);
  if (status != FCCE240LL_OK) return status;
  for (int n = 0; n < FCCE240LL_COMPONENTS; ++n) phi[n] /= pow(omx, kappa_bar[n]);
  return FCCE240LL_OK;
}

int main(void) {
  const double mu2 = 240.0 * 240.0;
  double plus[FCCE240LL_COMPONENTS];
  double minus[FCCE240LL_COMPONENTS];
  if (density(+1, 0.01, mu2, plus) || density(-1, 0.05, mu2, minus)) {
    fputs("the point is outside the grid\n", stderr);
    return 1;
  }
  double total = 0;
  for (int n = 0; n < FCCE240LL_COMPONENTS; ++n) total += plus[n] * minus[n];
  printf("luminosity %.15e\n", total);
  return 0;
}
