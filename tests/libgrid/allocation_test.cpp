// Counts the calls of operator new. The sanitizers bring their own, so they skip this.
#include <doctest/doctest.h>

#include <array>
#include <cstdlib>
#include <new>

#include "beamgrid/beamgrid.h"
#include "beamgrid/sampling.h"
#include "tests/support/support.hpp"

#if !BEAMGRID_SANITIZED

namespace {

thread_local long allocations = 0;

TEST_CASE("evaluation allocates nothing") {
  const long at_start = allocations;
  beamgrid_grid* grid =
      beamgrid_open(beamgrid::test::source_path("tests/frozen/v1/grid.h5").c_str());
  beamgrid_slice* slice = beamgrid_slice_open(grid, 1e4);
  const long when_open = allocations;
  REQUIRE(when_open > at_start);

  const std::array half{0.5, 0.5};
  const std::array mu2{1e3, 1e4};
  std::array<double, 10> a{}, b{};
  const int status =
      beamgrid_eval(grid, 1, -11, 0.5, 0.5, 1e4, a.data(), b.data()) +
      beamgrid_phi(grid, 1, 22, 0.5, 0.5, 1e4, a.data()) +
      beamgrid_phi_bar_for(grid, 0.99, 1, -11, 0.5, 0.5, 1e4, a.data()) +
      beamgrid_eval_component(grid, 4, -1, 11, 0.5, 0.5, 1e4, &a[0], &a[1], &a[2]) +
      beamgrid_luminosity(grid, -11, 11, 0.5, 0.5, 0.5, 0.5, 1e4, a.data()) +
      beamgrid_eval_batch(grid, -1, 11, 2, half.data(), half.data(), mu2.data(), a.data(),
                          b.data()) +
      beamgrid_phi_batch(grid, -1, 11, 2, half.data(), half.data(), mu2.data(), a.data()) +
      beamgrid_slice_eval(slice, -1, 11, 2, half.data(), half.data(), a.data(), b.data()) +
      beamgrid_luminosity_batch(grid, -11, 11, 2, half.data(), half.data(), half.data(),
                                half.data(), mu2.data(), a.data()) +
      beamgrid_slice_luminosity(slice, -11, 11, 2, half.data(), half.data(), half.data(),
                                half.data(), a.data());
  const long at_end = allocations;
  CHECK(status == 0);
  CHECK(at_end == when_open);
  beamgrid_slice_close(slice);
  beamgrid_close(grid);
}

TEST_CASE("sampling: a draw allocates nothing") {
  beamgrid_grid* grid = beamgrid_open("fcce240nll");
  beamgrid_mapping* mapping = beamgrid_mapping_open(grid, 22, 11, 1e4);
  beamgrid_recovery* recovery = beamgrid_recovery_open(grid, 22, 11);
  beamgrid_spectrum* spectrum = beamgrid_spectrum_open(grid, -11, 11);
  beamgrid_close(grid);

  const double tau0 = 0.1, sqrt_s = 240, mu2 = 1e3;
  double x[2], omx[2], log_omx[2], a[2], b[2], weight = 0;
  int n = 0;
  // The first adapted point makes a table.
  const double first[] = {0.5, 0.5, 0.5};
  int status = beamgrid_mapping_adapted(mapping, 1, first, &tau0, &n, x, omx, log_omx, &weight);
  const long when_open = allocations;
  for (int k = 0; k < 100; ++k) {
    const double r = (k + 0.5) / 100;
    const double random[] = {r, 0.9, r, r, r};
    status += beamgrid_mapping_endpoint(mapping, 1, random, &tau0, &n, x, omx, log_omx, &weight);
    status += beamgrid_mapping_adapted(mapping, 1, random, &tau0, &n, x, omx, log_omx, &weight);
    status += beamgrid_mapping_resonant(mapping, 91, 2, 1, random, &tau0, &sqrt_s, &n, x, omx,
                                        log_omx, &weight);
    status += beamgrid_mapping_weight_at(mapping, 1, &n, x, omx, log_omx, &weight, &mu2, a);
    n = 3;
    status += beamgrid_recovery_draw(recovery, 1, random, x, omx, &mu2, k % 2 == 0 ? &n : nullptr,
                                     nullptr, a, b, a, b, &weight);
    status += beamgrid_spectrum_draw(spectrum, 1, random, &n, x, omx, a);
  }
  const long at_end = allocations;
  CHECK(status == 0);
  CHECK(at_end == when_open);
  beamgrid_mapping_close(mapping);
  beamgrid_recovery_close(recovery);
  beamgrid_spectrum_close(spectrum);
}

}  // namespace

void* operator new(std::size_t size) {
  ++allocations;
  if (void* memory = std::malloc(size == 0 ? 1 : size)) return memory;
  throw std::bad_alloc();
}

void operator delete(void* memory) noexcept {
  std::free(memory);
}

void operator delete(void* memory, std::size_t) noexcept {
  std::free(memory);
}

#endif
