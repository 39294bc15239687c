#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <string>

#include "beamgrid/beamgrid.h"
#include "beamgrid/grid.hpp"

namespace beamgrid {
namespace {

bool last_error_has(const char* part) {
  return std::string(beamgrid_last_error()).find(part) != std::string::npos;
}

TEST_CASE("the C interface gives what the C++ one does") {
  const Grid expected = Grid::open("ilc250ll");
  const Value value =
      expected.value(3, Beam::plus, -11, Fraction::from_x(0.75), Scale::from_mu2(1e4));
  beamgrid_grid* grid = beamgrid_open("ilc250ll");
  REQUIRE(beamgrid_components(grid) == 4);
  std::array<double, 4> phi_bar{}, kappa_bar{};
  CHECK(beamgrid_eval(grid, 1, -11, 0.75, 0.25, 1e4, phi_bar.data(), kappa_bar.data()) == 0);
  CHECK(phi_bar[3] == value.phi_bar);
  CHECK(kappa_bar[3] == value.kappa_bar);
  CHECK(beamgrid_eval(grid, 1, 22, 0.75, 0.25, 1e4, phi_bar.data(), nullptr) == 0);
  CHECK(phi_bar[3] == 0);
  CHECK(beamgrid_has_parton(grid, 1, -11) == 1);
  CHECK(beamgrid_has_parton(grid, 1, 11) == 0);
  CHECK(beamgrid_text(grid, "note") == expected.metadata().note);
  double number = 0;
  CHECK(beamgrid_number(grid, "energy_minus", &number) == 0);
  CHECK(number == 125);

  beamgrid_slice* slice = beamgrid_slice_open(grid, 1e4);
  beamgrid_close(grid);
  const double x = 0.75;
  const double omx = 0.25;
  CHECK(beamgrid_slice_eval(slice, 1, -11, 1, &x, &omx, phi_bar.data(), kappa_bar.data()) == 0);
  CHECK(phi_bar[3] == doctest::Approx(value.phi_bar).epsilon(1e-14));
  beamgrid_slice_close(slice);
}

TEST_CASE("no exception crosses the C interface") {
  CHECK(beamgrid_open("fccee240ll") == nullptr);
  CHECK(beamgrid_last_status() == BEAMGRID_ERROR_NOT_FOUND);
  CHECK(last_error_has("Did you mean \"fcce240ll\""));
  CHECK(beamgrid_open(nullptr) == nullptr);
  CHECK(beamgrid_open("") == nullptr);
  CHECK(beamgrid_components(nullptr) == 0);
  beamgrid_close(nullptr);

  beamgrid_grid* grid = beamgrid_open("isronlyll");
  double value = 0;
  CHECK(beamgrid_eval(grid, 1, -11, 0.5, 0.5, NAN, &value, nullptr) == BEAMGRID_ERROR_RANGE);
  CHECK(last_error_has("beamgrid: grid isronlyll: mu2 = nan"));
  CHECK(beamgrid_eval(grid, 1, -11, 0.9, 0.9, 1e4, &value, nullptr) == BEAMGRID_ERROR_RANGE);
  CHECK(beamgrid_eval(grid, 11, -11, 0.5, 0.5, 1e4, &value, nullptr) == BEAMGRID_ERROR_ARGUMENT);
  CHECK(last_error_has("beam is 11"));
  CHECK(beamgrid_eval(grid, 1, -11, 0.5, 0.5, 1e4, nullptr, nullptr) == BEAMGRID_ERROR_ARGUMENT);
  CHECK(beamgrid_eval(nullptr, 1, -11, 0.5, 0.5, 1e4, &value, nullptr) == BEAMGRID_ERROR_ARGUMENT);
  CHECK(beamgrid_component(grid, -1, &value, nullptr, nullptr) == BEAMGRID_ERROR_ARGUMENT);
  CHECK(beamgrid_number(grid, "energy", &value) == BEAMGRID_ERROR_ARGUMENT);
  CHECK(last_error_has("energy_plus"));
  CHECK(beamgrid_slice_open(grid, -1) == nullptr);
  CHECK(beamgrid_eval_batch(grid, 1, -11, 0, nullptr, nullptr, nullptr, nullptr, nullptr) == 0);
  beamgrid_close(grid);
}

}  // namespace
}  // namespace beamgrid
