/* Frozen: every later release must build and pass this unchanged. It takes phi in a batch, and
 * adapted points, on ../v1/grid.h5, its argument. */
#include <beamgrid/beamgrid.h>
#include <beamgrid/sampling.h>
#include <math.h>
#include <stdio.h>

enum { points = 2000 };

/* The mean weight on a lattice, and the share of its points within 5 GeV of the Z. */
static int integrate(const beamgrid_mapping* mapping, double* mean, double* share) {
  const double tau0 = 0.01;
  int status = 0;
  *mean = *share = 0;
  for (int k = 0; k < points; ++k) {
    const double random[3] = {(k + 0.5) / points, fmod(0.618034 * (k + 1), 1), 0.5};
    double x[2], omx[2], log_omx[2], weight = 0;
    int n = 0;
    status |= beamgrid_mapping_adapted(mapping, 1, random, &tau0, &n, x, omx, log_omx, &weight);
    *mean += weight / points;
    *share += (fabs(240 * sqrt(x[0] * x[1]) - 91) < 5) / (double)points;
  }
  return status;
}

int main(int argc, char** argv) {
  beamgrid_grid* grid = argc == 2 ? beamgrid_open(argv[1]) : NULL;
  if (grid == NULL) return 2;
  const double x[2] = {0.9, 0.5}, omx[2] = {0.1, 0.5}, mu2[2] = {57600, 100};
  double batch[10], phi[5], mean[2], share[2];
  int failures = beamgrid_phi_batch(grid, -1, 11, 2, x, omx, mu2, batch);
  failures += beamgrid_phi(grid, -1, 11, 0.5, 0.5, 100, phi);
  failures += !(fabs(batch[6] / phi[1] - 1) < 1e-12);

  beamgrid_mapping* plain = beamgrid_mapping_open(grid, -11, 11, 57600);
  beamgrid_mapping* favoured = beamgrid_mapping_favouring(plain, 0.01, 91, 2.5, 240, 0);
  failures += integrate(plain, &mean[0], &share[0]) + integrate(favoured, &mean[1], &share[1]);
  failures += !(fabs(mean[1] / mean[0] - 1) < 0.02 && share[0] < 0.05 && share[1] > 0.2);
  beamgrid_mapping_close(favoured);
  beamgrid_mapping_close(plain);
  beamgrid_close(grid);
  if (failures == 0) puts("passed");
  return failures != 0;
}
