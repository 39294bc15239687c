// Frozen: every later release must build and pass this unchanged. It links beamgrid-response too,
// and folds σ = ŝ with ../v1/grid.h5, its argument. The values are those of `beamgrid xsec`.
#include <beamgrid/response.hpp>
#include <cmath>
#include <cstdio>
#include <vector>

int main(int argc, char** argv) try {
  using namespace beamgrid;
  if (argc != 2) return 2;
  const Grid grid = Grid::open(argv[1]);
  const std::vector<double> nodes{100, 140, 180, 220, 240, 260};
  const auto gives = [&](const Response& found, double expected) {
    double sum = 0;
    for (std::size_t j = 0; j < nodes.size(); ++j) sum += found.weights.at(j) * nodes[j] * nodes[j];
    return std::abs(sum / expected - 1) < 1e-6;
  };

  ResponseOptions at_mass;
  at_mass.mu_is_mass = true;
  at_mass.degree = 2;
  const ResponseOptions all{{-11, 11}, 50.0, false, 160.0, PerBeam<double>{0.002, 0.001},
                            0.5,       3,    2};
  const auto [weights, warnings] = response(grid, {240, 241}, {100, 200});
  if (!gives(response(grid, {240}, nodes), 52145.368668) ||
      !gives(response(grid, {240}, nodes, at_mass), 52047.294176) ||
      !gives(response(grid, {240}, nodes, all), 52361.511978) || weights.size() != 4 ||
      warnings.empty())
    return 1;
  try {
    response(grid, {240}, {200, 100});
  } catch (const ArgumentError&) {
    std::puts("passed");
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
