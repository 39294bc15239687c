// Frozen: every later release must build and pass this unchanged. It links beamgrid-response too,
// and uses the options of a real scan on ../v1/grid.h5, its argument.
#include <beamgrid/response.hpp>
#include <cmath>
#include <cstdio>
#include <vector>

int main(int argc, char** argv) try {
  using namespace beamgrid;
  if (argc != 2) return 2;
  const Grid grid = Grid::open(argv[1]);
  const std::vector<double> nodes{200, 210, 220, 230, 240, 250, 260};
  // The luminosity above 230 GeV, at the last energy.
  const auto above = [&](const std::vector<double>& energies, const ResponseOptions& options) {
    const std::vector<double> weights = response(grid, energies, nodes, options).weights;
    return weights.end()[-4] + weights.end()[-3] + weights.end()[-2] + weights.end()[-1];
  };

  ResponseOptions scan;
  scan.isr = "ll";
  scan.set = {"isr.model=none", "nodes.tolerance=1e-7"};
  scan.min_masses = {225, 205};
  scan.spreads = {0.1, 2};
  scan.breaks = {230};
  ResponseOptions one;
  one.no_isr = true;
  one.pol_minus = -0.8;
  one.pol_plus = 0.3;
  one.spread = PerBeam<double>{std::sqrt(2.0) * 2 / 240, std::sqrt(2.0) * 2 / 240};
  one.breaks = {230};
  if (!(std::abs(above({235, 240}, scan) / above({240}, one) - 1) < 1e-5)) return 1;
  std::puts("passed");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
