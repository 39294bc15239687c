// φ of all states of the negative beam, from LHAPDF's call for all flavours and from phi_all:
// lhapdf_states GRID SET. The grid has one component. The set has the plain codes too, so LHAPDF is
// also timed on the states alone.
#include <LHAPDF/LHAPDF.h>

#include <beamgrid/grid.hpp>
#include <cstdio>
#include <map>
#include <random>

#include "../timing.hpp"

int main(int /*argc*/, char** argv) try {
  using namespace beamgrid;
  constexpr std::size_t count = 5000;
  const Grid grid = Grid::open(argv[1]);
  LHAPDF::setVerbosity(0);
  const std::unique_ptr<LHAPDF::PDF> member(LHAPDF::mkPDF(argv[2], 0));

  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> uniform;
  const Metadata& range = grid.metadata();
  const double least_mu2 = std::max(1e4, range.mu2_min);
  std::vector<double> x, mu2;
  for (std::size_t k = 0; k < count; ++k) {
    x.push_back(0.99 * std::pow(std::max(1e-4, 1.02 * range.x_min), uniform(engine)));
    mu2.push_back(least_mu2 * std::pow(range.mu2_max / least_mu2, uniform(engine)));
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
                                          },
                                          [&](std::size_t begin, std::size_t end) {
                                            for (std::size_t k = begin; k < end; ++k) {
                                              for (const int state : range.partons.minus)
                                                ours[0] = member->xfxQ2(state, x[k], mu2[k]);
                                            }
                                          }});
  std::printf(
      "LHAPDF: %.0f ns for all %zu flavours, %.0f ns for the %zu states. phi_all: %.0f ns\n", ns[0],
      theirs.size(), ns[2], ours.size(), ns[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
