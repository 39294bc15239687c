// The frozen consumers check the values of the C interface. This checks how it fails.
#include <doctest/doctest.h>

#include <array>
#include <string>

#include "beamgrid/sampling.h"

namespace {

bool fails(int status, int code, const char* part) {
  return status == code && std::string(beamgrid_last_error()).find(part) != std::string::npos;
}

bool fails(const void* handle, int code, const char* part) {
  return handle == nullptr && fails(beamgrid_last_status(), code, part);
}

constexpr int argument = BEAMGRID_ERROR_ARGUMENT;
constexpr int range = BEAMGRID_ERROR_RANGE;
constexpr auto none = nullptr;

TEST_CASE("sampling: the C interface refuses what it can't open") {
  beamgrid_grid* grid = beamgrid_open("ilc250ll");
  CHECK(fails(beamgrid_mapping_open(none, 0, 0, 1e4), argument, "grid is a null"));
  CHECK(fails(beamgrid_mapping_open(grid, 0, 0, 0), range, "mu2 = 0"));
  CHECK(fails(beamgrid_mapping_open_for(grid, 1, 0, 0, 1e4), argument, "gamma is 1"));
  CHECK(fails(beamgrid_recovery_open(grid, 22, 0), argument, "parton 22 in beam +"));
  CHECK(fails(beamgrid_spectrum_open(grid, 0, 22), argument, "particle 22 in beam -"));
  CHECK(fails(beamgrid_integral_below(grid, 1, 0, 1, 0, 1e4, none), argument, "integral is a"));
  CHECK(fails(beamgrid_mapping_gamma(none, 1, none), argument, "mapping is a null"));
  CHECK(fails(beamgrid_spectrum_weight(none, none), argument, "spectrum is a null"));
  CHECK(fails(beamgrid_spectrum_draw(none, 0, none, none, none, none, none), argument, "spectrum"));
  beamgrid_mapping_close(none);
  beamgrid_recovery_close(none);
  beamgrid_spectrum_close(none);
  beamgrid_close(grid);
}

TEST_CASE("sampling: the C interface names a refused point, and needs no output") {
  beamgrid_grid* grid = beamgrid_open("ilc250ll");
  beamgrid_mapping* mapping = beamgrid_mapping_open(grid, 0, 0, 1e4);
  beamgrid_recovery* recovery = beamgrid_recovery_open(grid, 0, 0);
  beamgrid_close(grid);
  const std::array half{0.5, 0.5, 0.5, 0.5, 0.5, 0.5};
  const std::array tau0{0.5, 2.0};
  const std::array mu2{1e4, 1e4};
  const auto endpoint = [&](size_t count, const double* random, const double* cuts) {
    return beamgrid_mapping_endpoint(mapping, count, random, cuts, none, none, none, none, none);
  };
  CHECK(endpoint(0, none, none) == 0);
  CHECK(endpoint(1, half.data(), tau0.data()) == 0);
  CHECK(fails(endpoint(2, half.data(), tau0.data()), range, "1] (point 1)"));
  CHECK(fails(endpoint(1, none, tau0.data()), argument, "random is a null"));
  CHECK(fails(endpoint(1, half.data(), none), argument, "tau0 is a null"));

  const std::array known{int{BEAMGRID_ANY_COMPONENT}, -2};
  CHECK(fails(beamgrid_recovery_draw(recovery, 2, half.data(), half.data(), half.data(), mu2.data(),
                                     known.data(), none, none, none, none, none, none),
              argument, "no component -2: they count from 0 to 3 (point 1)"));
  beamgrid_mapping_close(mapping);
  beamgrid_recovery_close(recovery);
}

}  // namespace
