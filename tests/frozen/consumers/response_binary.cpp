// Frozen: every later release must build and pass this unchanged. It stands for a binary that was
// compiled with the first beamgrid/response.hpp, and so has that header's declarations itself.
#include <beamgrid/grid.hpp>
#include <cmath>
#include <cstdio>
#include <optional>
#include <string>
#include <vector>

namespace beamgrid {

struct ResponseOptions {
  PerBeam<int> partons{0, 0};
  std::optional<double> mu{};
  bool mu_is_mass = false;
  std::optional<double> min_mass{};
  std::optional<PerBeam<double>> spread{};
  std::optional<double> spread_correlation{};
  int degree = 3;
  int threads = 1;
};

struct Response {
  std::vector<double> weights;
  std::vector<std::string> warnings;
};

Response response(const Grid& grid, const std::vector<double>& sqrt_s,
                  const std::vector<double>& nodes, const ResponseOptions& options);

}  // namespace beamgrid

int main(int argc, char** argv) {
  using namespace beamgrid;
  if (argc != 2) return 2;
  const std::vector<double> nodes{100, 140, 180, 220, 240, 260};
  const ResponseOptions options{{-11, 11}, 50.0, false, 160.0, {{0.002, 0.001}}, 0.5, 3, 2};
  const Response found = response(Grid::open(argv[1]), {240}, nodes, options);
  double sum = 0;
  for (std::size_t j = 0; j < nodes.size(); ++j) sum += found.weights.at(j) * nodes[j] * nodes[j];
  if (!(std::abs(sum / 52361.511978 - 1) < 1e-6)) return 1;
  std::puts("passed");
}
