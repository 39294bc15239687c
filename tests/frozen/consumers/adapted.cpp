// Frozen: every later release must build and pass this unchanged. It takes phi in a batch, and
// adapted points, on ../v1/grid.h5, its argument.
#include <array>
#include <beamgrid/sampling.hpp>
#include <cmath>
#include <cstdio>

int main(int argc, char** argv) try {
  using namespace beamgrid;
  if (argc != 2) return 2;
  const Grid grid = Grid::open(argv[1]);
  const double half = 0.5;
  const double mu2 = 100;
  std::array<double, 5> batch{}, phi{};
  grid.phi_batch(Beam::minus, 11, 1, &half, &half, &mu2, batch.data());
  grid.phi(Beam::minus, 11, Fraction::from_x(half), Scale::from_mu2(mu2), phi.data());

  const Mapping plain(grid, Scale::from_mu(240));
  const Mapping favoured = plain.favouring(Emphasis{0.01, Resonance{91, 2.5, 240}, true});
  const auto tau = [](const Mapping& mapping) {
    const MappedPoint point = mapping.adapted({0.15, 0.5, 0.5}, 0.01);
    return point.x.plus.x() * point.x.minus.x();
  };
  const Metadata& metadata = grid.metadata();
  if (!(std::abs(batch[1] / phi[1] - 1) < 1e-12 && tau(plain) > 0.8 && tau(favoured) < 0.2) ||
      metadata.crossing_angle != 0 || metadata.resolved_photons)
    return 1;
  std::puts("passed");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
