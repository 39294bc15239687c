/* A program that uses HDF5 itself, and opens grids, good and bad, in the middle of its own work. */
#include <assert.h>
#include <beamgrid/beamgrid.h>
#include <hdf5.h>

static herr_t count_error(hid_t stack, void* errors) {
  (void)stack;
  ++*(int*)errors;
  return 0;
}

int main(int argc, char** argv) {
  int errors = 0;
  assert(argc == 2);
  H5Eset_auto2(H5E_DEFAULT, count_error, &errors);
  const hid_t own = H5Fcreate("own.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t same = H5Fopen(argv[1], H5F_ACC_RDONLY, H5P_DEFAULT);
  assert(own >= 0 && same >= 0 && H5Fflush(own, H5F_SCOPE_LOCAL) >= 0);

  beamgrid_grid* grid = beamgrid_open(argv[1]);
  assert(grid != NULL);
  assert(beamgrid_open("cut.h5") == NULL && beamgrid_open("own.h5") == NULL);
  assert(errors == 0);
  assert(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL) == 2);

  assert(H5Gclose(H5Gcreate2(own, "events", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)) >= 0);
  assert(H5Aexists(same, "format") > 0);
  assert(H5Gopen2(own, "missing", H5P_DEFAULT) < 0 && errors == 1);
  assert(H5Fclose(own) >= 0 && H5Fclose(same) >= 0);

  /* A grid needs nothing of HDF5 once it is open, and another opens after HDF5 was shut down. */
  H5close();
  double phi = 0;
  assert(beamgrid_eval_component(grid, 0, -1, 11, 0.5, 0.5, 1e4, NULL, NULL, &phi) == 0 && phi > 0);
  beamgrid_close(grid);
  grid = beamgrid_open(argv[1]);
  assert(grid != NULL);
  beamgrid_close(grid);
  return 0;
}
