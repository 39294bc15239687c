// Folds a Breit–Wigner with a grid, as a sum of weights times σ. A fit computes the weights once,
// and repeats only the sum.
#include <beamgrid/response.hpp>
#include <cstdio>
#include <numeric>
#include <vector>

int main() try {
  const beamgrid::Grid grid = beamgrid::Grid::open("fccee-z-2025");
  std::vector<double> nodes;
  std::vector<double> sigma;
  for (int k = 0; k <= 2000; ++k) {
    const double mass = 60 + 0.02 * k;
    nodes.push_back(mass);
    sigma.push_back(1 / ((mass - 91.1876) * (mass - 91.1876) + 1.5565));
  }
  const beamgrid::Response found = beamgrid::response(grid, {91.2}, nodes);
  for (const std::string& warning : found.warnings) std::fprintf(stderr, "%s\n", warning.c_str());
  std::printf("%.9f\n", std::inner_product(sigma.begin(), sigma.end(), found.weights.begin(), 0.0));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
