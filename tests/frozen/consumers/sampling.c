/* Frozen: every later release must build and pass this unchanged. It calls all of sampling.h on
 * ../v1/grid.h5, its argument. */
#include <beamgrid/sampling.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define CHECK(condition) expect(condition, __LINE__)

static const double mu2[2] = {57600, 57600};
static int failures = 0;

static void expect(int condition, int line) {
  if (!condition) fprintf(stderr, "line %d fails\n", line);
  failures += !condition;
}

static int close_to(double value, double expected) {
  return fabs(value / expected - 1) < 1e-7;
}

static void check_mapping(const beamgrid_grid* grid) {
  const double random[8] = {0.5, 0.5, 0.6, 0.5, 0.75, 0, 0.1, 0};
  const double tau0[2] = {0.01, 0.25}, sqrt_s[2] = {240, 240}, higher[2] = {57600, 250000};
  double gamma = 0, x[4], omx[4], log_omx[4], weight[2], moved[2], luminosity = 0;
  int component[2];
  beamgrid_mapping* mapping = beamgrid_mapping_open(grid, BEAMGRID_OWN_LEPTON, 11, mu2[0]);
  CHECK(beamgrid_mapping_gamma(mapping, -1, &gamma) == 0 && close_to(gamma, 0.9395325541899257));

  /* The second point has t = 0.5 and 0.75. */
  const double p = 1 - gamma;
  CHECK(beamgrid_mapping_endpoint(mapping, 2, random, tau0, component, x, omx, log_omx, weight) ==
        0);
  CHECK(component[1] == 0 && close_to(omx[2], 0.75 * pow(0.5, 1 / p)));
  CHECK(close_to(omx[3], (1 - 0.25 / x[2]) * pow(0.75, 1 / p)) &&
        close_to(log_omx[3], log(omx[3])));
  beamgrid_luminosity(grid, -11, 11, x[2], omx[2], x[3], omx[3], mu2[0], &luminosity);
  CHECK(close_to(weight[1], luminosity * omx[2] / (0.5 * p) * omx[3] / (0.75 * p)));
  CHECK(beamgrid_mapping_weight_at(mapping, 2, component, x, omx, log_omx, weight, higher, moved) ==
        0);
  CHECK(close_to(moved[0], weight[0]) && moved[1] > 1.01 * weight[1]);

  CHECK(beamgrid_mapping_resonant(mapping, 91, 2.5, 2, random, tau0, sqrt_s, NULL, x, NULL, NULL,
                                  weight) == 0);
  CHECK(fabs(240 * sqrt(x[0] * x[1]) - 91) < 2.5 && weight[0] > 0 && x[2] * x[3] > 0.25);
  CHECK(beamgrid_mapping_endpoint(mapping, 1, random, mu2, component, x, omx, NULL, weight) ==
        BEAMGRID_ERROR_RANGE);
  CHECK(strstr(beamgrid_last_error(), "tau0") != NULL);
  beamgrid_mapping_close(mapping);

  mapping = beamgrid_mapping_open_for(grid, 0.96, 22, 11, mu2[0]);
  CHECK(beamgrid_mapping_gamma(mapping, +1, &gamma) == 0 && gamma == 0.96);
  beamgrid_mapping_close(mapping);
  CHECK(beamgrid_mapping_open_for(grid, 0.5, -11, 11, mu2[0]) == NULL);
  CHECK(beamgrid_last_status() == BEAMGRID_ERROR_ARGUMENT);
}

static void check_recovery(const beamgrid_grid* grid) {
  const double random[6] = {0.1, 0.2, 0.3, 0.4, 0.5, 0};
  const double x[4] = {0.9, 1, 0.7, 0.6}, omx[4] = {0.1, 1e-20, 0.3, 0.4};
  const int known[2] = {3, BEAMGRID_ANY_COMPONENT};
  double y[4], omy[4], z[4], omz[4], weight[2];
  int component[2];
  beamgrid_recovery* recovery = beamgrid_recovery_open(grid, -11, 11);
  CHECK(beamgrid_recovery_draw(recovery, 2, random, x, omx, mu2, known, component, y, omy, z, omz,
                               weight) == 0);
  CHECK(component[0] == 3 && component[1] == 0 && omy[0] > 0 && omy[1] > 0 && omy[2] == 0);
  for (int k = 0; k < 4; ++k) {
    CHECK(close_to(y[k] * z[k], x[k]) && close_to(omy[k] + y[k] * omz[k], omx[k]) &&
          weight[k / 2] == 1);
  }
  beamgrid_recovery_close(recovery);
}

static void check_spectrum(const beamgrid_grid* grid) {
  /* A Gaussian spread at its median, and a triangular one at 0.995. */
  const double random[10] = {0.5, 0.5, 0.5, 5.0 / 24, 0, 0.5, 0.5, 0.5, 0.5, 1};
  double y[4], omy[4], spread[4], weight = 0;
  int component[2];
  beamgrid_spectrum* spectrum = beamgrid_spectrum_open(grid, -11, 11);
  CHECK(beamgrid_spectrum_draw(spectrum, 2, random, component, y, omy, spread) == 0);
  CHECK(component[0] == 0 && close_to(y[0], 1) && close_to(omy[1], 0.005) &&
        close_to(spread[1], 0.995));
  CHECK(component[1] == 3 && close_to(erf(sqrt(10 * (1 - y[3] / spread[3]))), erf(sqrt(10)) / 2));
  beamgrid_spectrum_close(spectrum);
  spectrum = beamgrid_spectrum_open(grid, 22, 11);
  CHECK(beamgrid_spectrum_weight(spectrum, &weight) == 0 && close_to(weight, 0.22840365984190683));
  beamgrid_spectrum_close(spectrum);
}

int main(int argc, char** argv) {
  beamgrid_grid* grid = beamgrid_open(argv[argc - 1]);
  const double p = 1 - 0.9359989539433268;
  double integral[5];
  check_mapping(grid);
  check_recovery(grid);
  check_spectrum(grid);
  CHECK(beamgrid_integral_below(grid, -1, 11, 1, 1e-20, 250000, integral) == 0);
  CHECK(close_to(integral[0], 0.04732593251846827 * pow(1e-20, p) / p));
  beamgrid_close(grid);
  if (failures == 0) puts("passed");
  return failures != 0;
}
