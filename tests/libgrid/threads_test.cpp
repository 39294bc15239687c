// Also built alone, as test_threads, to run under ThreadSanitizer.
#include <doctest/doctest.h>

#include <array>
#include <atomic>
#include <string>
#include <thread>
#include <vector>

#include "beamgrid/beamgrid.h"

namespace {

using Values = std::array<double, 4>;

Values values_of(const beamgrid_grid* grid, double omx) {
  Values phi_bar{};
  beamgrid_eval(grid, -1, 11, 1 - omx, omx, 1e4, phi_bar.data(), nullptr);
  return phi_bar;
}

TEST_CASE("threads open, share and close grids, and each keeps its own last error") {
  beamgrid_grid* shared = nullptr;
  std::thread([&] { shared = beamgrid_open("fcce240ll"); }).join();
  REQUIRE(values_of(shared, 0.1)[3] > 0);

  std::atomic<int> faults = 0;
  const auto work = [&](int id) {
    const std::string absent = "absent" + std::to_string(id);
    for (int round = 0; round < 10; ++round) {
      faults += beamgrid_open(absent.c_str()) != nullptr;
      beamgrid_grid* own = beamgrid_open("fcce240ll");
      beamgrid_slice* slice = beamgrid_slice_open(shared, 1e4);
      for (int k = 1; k < 200; ++k)
        faults += values_of(own, 0.005 * k) != values_of(shared, 0.005 * k);
      const std::array half{0.5, 0.5};
      std::array<double, 8> sliced{};
      faults +=
          beamgrid_slice_eval(slice, -1, 11, 2, half.data(), half.data(), sliced.data(), nullptr);
      beamgrid_slice_close(slice);
      beamgrid_close(own);
      faults += std::string(beamgrid_last_error()).find(absent) == std::string::npos;
    }
  };
  std::vector<std::thread> threads;
  threads.reserve(8);
  for (int id = 0; id < 8; ++id) threads.emplace_back(work, id);
  for (std::thread& thread : threads) thread.join();
  CHECK(faults == 0);
  beamgrid_close(shared);
}

}  // namespace
