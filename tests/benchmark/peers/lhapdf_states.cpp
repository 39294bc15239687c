// φ of all states of the negative beam, from LHAPDF's call for all flavours and from phi_all:
// lhapdf_states GRID SET. The grid has one component.
#include <LHAPDF/LHAPDF.h>

#include <beamgrid/grid.hpp>
#include <cstdio>
#include <map>
#include <random>

#include "../timing.hpp"

int main(int /*argc*/, char** argv) try {
  using namespace beamgrid;
  constexpr std::size_t count = 10'000;
  const Grid grid = Grid::open(argv[1]);
  LHAPDF::setVerbosity(0);
  const std::unique_ptr<LHAPDF::PDF> member(LHAPDF::mkPDF(argv[2], 0));

  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<double> x, mu2;
  for (std::size_t k = 0; k < count; ++k) {
    x.push_back(0.99 * std::pow(1e-4, uniform(engine)));
    mu2.push_back(1e4 * std::pow(1e4, uniform(engine)));
  }
  std::vector<double> ours(grid.metadata().partons.minus.size() * grid.components());
  std::map<int, double> theirs;
  const std::vector<double> ns =
      benchmark::best_nanoseconds(count, {[&](std::size_t begin, std::size_t end) {
                                            for (std::size_t k = begin; k < end; ++k)
                                              member->xfxQ2(x[k], mu2[k], theirs);
                                          },
                                          [&](std::size_t begin, std::size_t end) {
                                            for (std::size_t k = begin; k < end; ++k)
                                              grid.phi_all(Beam::minus, Fraction::from_x(x[k]),
                                                           Scale::from_mu2(mu2[k]), ours.data());
                                          }});
  std::printf("LHAPDF, %zu flavours: %.0f ns; phi_all, %zu states: %.0f ns\n", theirs.size(), ns[0],
              ours.size(), ns[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
