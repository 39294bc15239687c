// Frozen: every later release must build and pass this unchanged. It pins ../v1/grid.h5, its
// argument, and takes states from ../v4/states.h5. The values are those of its states-values.csv.
#include <beamgrid/grid.hpp>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

using namespace beamgrid;

static bool near(double found, double expected) {
  return std::fabs(found / expected - 1) < 1e-12;
}

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  const std::string path = argv[1];
  if (Grid::open(path + "@0c40").id() != "0c4031ac2bdc464c") return 1;
  try {
    Grid::open(path + "@ffff");
    return 1;
  } catch (const NotFoundError& error) {
    if (std::string(error.what()).find("0c4031ac2bdc464c") == std::string::npos) return 1;
  }

  constexpr int longitudinal = state(-24, 0);
  static_assert(is_state(longitudinal) && pdg_code(longitudinal) == -24);
  static_assert(helicity_of(longitudinal) == 0 && !is_state(-24));
  const Grid grid = Grid::open(path.substr(0, path.rfind('/')) + "/../v4/states.h5");
  const Fraction x = Fraction::from_x(0.3);
  const Scale scale = Scale::from_mu(950);
  const std::vector<int>& partons = grid.metadata().partons.minus;
  std::vector<double> all(partons.size());
  grid.phi_all(Beam::minus, x, scale, all.data());
  double sum = 0;
  for (std::size_t k = 0; k < all.size(); ++k) sum += pdg_code(partons[k]) == -24 ? all[k] : 0;
  double plain = 0;
  grid.phi(Beam::minus, -24, x, scale, &plain);
  const double luminosity = grid.at(scale).luminosity(state(24, 0), longitudinal, x, x);
  if (all.size() != 59 || !near(plain, 0.05895951748930163) || !near(sum, plain) ||
      !near(luminosity, 0.010295372009623823 * 0.010295372009623823))
    return 1;
  std::puts("passed");
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
