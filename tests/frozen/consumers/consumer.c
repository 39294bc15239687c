/* Frozen: every later release must build and pass this unchanged. It calls all of beamgrid.h on
 * ../v1/grid.h5, its argument. The values are points 4 and 5 of ../v1/values.csv. */
#include <beamgrid/beamgrid.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define CHECK(condition) check(condition, __LINE__)

enum { components = 5 };
static const double x[2] = {0.999, 1};
static const double omx[2] = {1e-3, 1e-20};
static const double mu2[2] = {57600, 250000};
/* Of the electron in beam -1. */
static const double phi_bar[2][components] = {
    {0.044571319776178314, 0.02869612009025807, 0.5446749067322507, 0.5747033467944321,
     0.5717895416537281},
    {0.04732593251846827, 0.030469608029404887, 0.5594517963595613, 0.5836936537278973,
     0.5873020443275865}};
static const double kappa_bar[2][components] = {
    {0.9395325541899257, 0.9395325541899257, 0.6061992208565923, 0.4395325541899256,
     0.6061992208565923},
    {0.9359989539433268, 0.9359989539433268, 0.6026656206099934, 0.4359989539433268,
     0.6026656206099934}};
static int failures = 0;

static void check(int condition, int line) {
  if (!condition) fprintf(stderr, "line %d fails\n", line);
  failures += !condition;
}

static int near(double value, double expected) {
  return fabs(value - expected) <= 1e-12 * fabs(expected);
}

static int all_near(const double* values, const double* expected) {
  int all = 1;
  for (int n = 0; n < components; ++n) all = all && near(values[n], expected[n]);
  return all;
}

static int has_number(const beamgrid_grid* grid, const char* key, double expected) {
  double value = 0;
  return beamgrid_number(grid, key, &value) == BEAMGRID_OK && near(value, expected);
}

static int has_text(const beamgrid_grid* grid, const char* key, const char* part) {
  const char* text = beamgrid_text(grid, key);
  return text != NULL && strstr(text, part) != NULL;
}

static void check_metadata(const beamgrid_grid* grid) {
  CHECK(beamgrid_components(grid) == components);
  CHECK(beamgrid_has_parton(grid, +1, 22) == 1 && beamgrid_has_parton(grid, -1, 22) == 0);
  CHECK(has_text(grid, "name", "frozen") && has_text(grid, "description", "Unequal beams"));
  CHECK(has_text(grid, "note", "No real collider") && has_text(grid, "isr", "ll"));
  CHECK(has_text(grid, "citations", "2108.10261") && has_text(grid, "builder", "beamgrid 0.1.0"));
  CHECK(has_text(grid, "card", "[[component]]"));
  CHECK(has_number(grid, "lepton", 11) && has_number(grid, "x_min", 1e-4));
  CHECK(has_number(grid, "energy_plus", 100) && has_number(grid, "energy_minus", 150));
  CHECK(has_number(grid, "mu2_min", 100) && has_number(grid, "mu2_max", 1e6));
  CHECK(has_number(grid, "tolerance", 1e-7) && has_number(grid, "accuracy", 5.766330115938265e-8));
  CHECK(has_number(grid, "spread_plus", 1e-3));
  double spread = 0;
  CHECK(beamgrid_number(grid, "spread_minus", &spread) == 0 && fabs(spread - 2.62467e-3) < 1e-8);

  double weight = 0;
  int plus = 0;
  int minus = 0;
  CHECK(beamgrid_component(grid, 4, &weight, &plus, &minus) == 0);
  CHECK(near(weight, 0.22840365984190683) && plus == 22 && minus == 11);
  CHECK(beamgrid_component(grid, 0, NULL, NULL, NULL) == 0);
}

static void check_point(const beamgrid_grid* grid, int k) {
  double a[components];
  double b[components];
  CHECK(beamgrid_eval(grid, -1, 11, x[k], omx[k], mu2[k], a, b) == 0);
  CHECK(all_near(a, phi_bar[k]) && all_near(b, kappa_bar[k]));
  CHECK(beamgrid_eval(grid, -1, 22, x[k], omx[k], mu2[k], a, NULL) == 0 && a[0] == 0 && a[4] == 0);
  CHECK(beamgrid_phi(grid, -1, 11, x[k], omx[k], mu2[k], a) == 0);
  CHECK(beamgrid_phi_bar_for(grid, 0.96, -1, 11, x[k], omx[k], mu2[k], b) == 0);
  for (int n = 0; n < components; ++n) {
    double one[3];
    CHECK(near(a[n], phi_bar[k][n] * pow(omx[k], -kappa_bar[k][n])));
    CHECK(near(b[n], a[n] * pow(omx[k], 0.96)));
    CHECK(!beamgrid_eval_component(grid, n, -1, 11, x[k], omx[k], mu2[k], one, one + 1, one + 2));
    CHECK(near(one[0], phi_bar[k][n]) && near(one[1], kappa_bar[k][n]) && near(one[2], a[n]));
  }
}

static void check_many(const beamgrid_grid* grid) {
  double a[2 * components];
  double b[2 * components];
  CHECK(beamgrid_eval_batch(grid, -1, 11, 2, x, omx, mu2, a, b) == 0);
  CHECK(all_near(a, phi_bar[0]) && all_near(a + components, phi_bar[1]));
  CHECK(all_near(b, kappa_bar[0]) && all_near(b + components, kappa_bar[1]));

  CHECK(beamgrid_luminosity(grid, 22, 11, x[0], omx[0], x[0], omx[0], mu2[0], a) == 0);
  CHECK(near(a[0], 2.479736224460201e-07 * 37.65597267717835));
}

static void check_errors(const beamgrid_grid* grid, const char* path, const char* no_grid) {
  double a[components];
  double edge[components];
  CHECK(beamgrid_eval(grid, -1, 11, 0.5, 0.5, 1e9, a, NULL) == BEAMGRID_ERROR_RANGE);
  CHECK(beamgrid_last_status() == 1 && strstr(beamgrid_last_error(), "beamgrid") != NULL);
  CHECK(beamgrid_eval(grid, 0, 11, 0.5, 0.5, 1e4, a, NULL) == BEAMGRID_ERROR_ARGUMENT);
  CHECK(beamgrid_last_status() == 2);
  CHECK(!beamgrid_open("no such grid") && beamgrid_last_status() == BEAMGRID_ERROR_NOT_FOUND);
  CHECK(!beamgrid_open(no_grid) && beamgrid_last_status() == BEAMGRID_ERROR_FILE);
  CHECK(BEAMGRID_ERROR_NOT_FOUND == 3 && BEAMGRID_ERROR_FILE == 4 && BEAMGRID_ERROR_OTHER == 5);

  beamgrid_grid* clamped = beamgrid_open_clamped(path);
  CHECK(beamgrid_eval(clamped, -1, 11, 0.5, 0.5, 1e9, a, NULL) == 0);
  CHECK(beamgrid_eval(grid, -1, 11, 0.5, 0.5, 1e6, edge, NULL) == 0 && all_near(a, edge));
  beamgrid_close(clamped);
}

int main(int argc, char** argv) {
  beamgrid_grid* grid = argc == 2 ? beamgrid_open(argv[1]) : NULL;
  if (grid == NULL) return 2;
  CHECK(strchr(beamgrid_version(), '.') != NULL);
  check_metadata(grid);
  check_point(grid, 0);
  check_point(grid, 1);
  check_many(grid);
  check_errors(grid, argv[1], argv[0]);

  double a[2 * components];
  double b[components];
  beamgrid_slice* slice = beamgrid_slice_open(grid, mu2[1]);
  beamgrid_close(grid);
  CHECK(beamgrid_slice_eval(slice, -1, 11, 2, x, omx, a, b) == 0);
  CHECK(all_near(a + components, phi_bar[1]) && all_near(b, kappa_bar[1]));
  beamgrid_slice_close(slice);

  if (failures == 0) puts("passed");
  return failures != 0;
}
