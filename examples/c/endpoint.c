/* Prints, for each component of the electron's density at mu = 240 GeV: phi_bar and kappa_bar at
 * 1-x = 1e-3, and the integral of phi over 1-x < 0.5.
 *
 *     cc endpoint.c -o endpoint $(pkg-config --cflags --libs beamgrid) -lm && ./endpoint [GRID]
 */
#include <beamgrid/beamgrid.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { beam = -1, electron = 11, steps = 10000 };

static void check(int failed) {
  if (!failed) return;
  fprintf(stderr, "%s\n", beamgrid_last_error());
  exit(1);
}

int main(int argc, char** argv) {
  const double mu2 = 240.0 * 240.0;
  const double cut = 0.5;
  beamgrid_grid* grid = beamgrid_open(argc > 1 ? argv[1] : "fccee-zh-2025");
  check(grid == NULL);

  const int components = beamgrid_components(grid);
  double phi_bar[components];
  double kappa_bar[components];
  check(beamgrid_eval(grid, beam, electron, 1 - 1e-3, 1e-3, mu2, phi_bar, kappa_bar));

  for (int n = 0; n < components; ++n) {
    /* With 1-x = cut t^(1/p) and p = 1 - kappa_bar, phi dx = (cut^p / p) phi_bar dt. */
    const double p = 1 - kappa_bar[n];
    double sum = 0;
    for (int k = 0; k < steps; ++k) {
      const double omx = cut * pow((k + 0.5) / steps, 1 / p);
      double value = 0;
      check(
          beamgrid_eval_component(grid, n, beam, electron, 1 - omx, omx, mu2, &value, NULL, NULL));
      sum += value;
    }
    printf("%d %.12e %.12e %.6e\n", n, phi_bar[n], kappa_bar[n], pow(cut, p) / p * sum / steps);
  }
  beamgrid_close(grid);
  return 0;
}
