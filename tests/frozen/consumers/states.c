/* Frozen: every later release must build and pass this unchanged. It pins ../v1/grid.h5, its
 * argument, and takes states from ../v4/states.h5. The values are those of its states-values.csv.
 */
#include <beamgrid/beamgrid.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

static int differs(double found, double expected) {
  return !(fabs(found / expected - 1) < 1e-12);
}

int main(int argc, char** argv) {
  char path[4096];
  if (argc != 2) return 2;
  snprintf(path, sizeof path, "%s@ffff", argv[1]);
  int failures = beamgrid_open(path) != NULL || beamgrid_last_status() != BEAMGRID_ERROR_NOT_FOUND;
  failures += strstr(beamgrid_last_error(), "0c4031ac2bdc464c") == NULL;

  snprintf(path, sizeof path, "%.*s../v4/states.h5@40e2", (int)strlen(argv[1]) - 7, argv[1]);
  beamgrid_grid* grid = beamgrid_open(path);
  if (grid == NULL) return 2;
  failures += strcmp(beamgrid_text(grid, "id"), "40e24243f2c6439e") != 0;
  const double mu2 = 950.0 * 950;
  int partons[59];
  double all[59], phi = 0, sum = 0, luminosity = 0;
  failures +=
      beamgrid_partons(grid, -1, 0, NULL) != 59 || beamgrid_partons(grid, -1, 59, partons) != 59;
  failures += beamgrid_phi_all(grid, -1, 0.3, 0.7, mu2, all);
  for (int k = 0; k < 59; ++k) {
    for (int helicity = -1; helicity <= 1; ++helicity)
      sum += partons[k] == beamgrid_state(-24, helicity) ? all[k] : 0;
  }
  failures += beamgrid_phi(grid, -1, -24, 0.3, 0.7, mu2, &phi);
  failures += differs(phi, 0.05895951748930163) + differs(sum, phi);
  failures += beamgrid_luminosity(grid, beamgrid_state(24, 0), beamgrid_state(-24, 0), 0.3, 0.7,
                                  0.3, 0.7, mu2, &luminosity);
  failures += differs(luminosity, 0.010295372009623823 * 0.010295372009623823);
  failures += beamgrid_phi(grid, -1, beamgrid_state(-24, 2), 0.3, 0.7, mu2, &phi) !=
              BEAMGRID_ERROR_ARGUMENT;
  beamgrid_close(grid);
  if (failures == 0) puts("passed");
  return failures != 0;
}
