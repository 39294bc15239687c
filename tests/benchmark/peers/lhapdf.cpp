// φ of all components in the negative beam, from LHAPDF's set and from its grid: lhapdf GRID SET
// LHAPDF is asked only for the members that hold the electron.
#include <LHAPDF/LHAPDF.h>

#include <beamgrid/grid.hpp>
#include <cstdio>
#include <random>

#include "../timing.hpp"

int main(int /*argc*/, char** argv) try {
  using namespace beamgrid;
  constexpr std::size_t count = 40'000;
  constexpr std::size_t batch = 1000;
  const Grid grid = Grid::open(argv[1]);
  LHAPDF::setVerbosity(0);
  std::vector<std::unique_ptr<LHAPDF::PDF>> members;
  LHAPDF::PDFSet(argv[2]).mkPDFs(members);

  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<double> x, omx, mu2;
  for (std::size_t k = 0; k < count; ++k) {
    x.push_back(1 - 0.99 * std::pow(1e-8, uniform(engine)));
    omx.push_back(1 - x.back());
    mu2.push_back(std::pow(1e8, uniform(engine)));
  }

  const std::size_t components = members.size();
  const auto is_zero = [](const auto& member) { return member->xfxQ2(11, 0.99, 1e4) == 0; };
  members.erase(std::remove_if(members.begin(), members.end(), is_zero), members.end());
  std::printf("%zu ", members.size());

  std::vector<double> ours(batch * components);
  std::vector<double> kappa_bar(components);
  std::vector<double> theirs(members.size());
  const auto peer = [&](std::size_t k) {
    for (std::size_t n = 0; n < members.size(); ++n)
      theirs[n] = members[n]->xfxQ2(11, x[k], mu2[k]);
  };
  const auto phi = [&](std::size_t k) {
    grid.phi(Beam::minus, 11, Fraction::from_both(x[k], omx[k]), Scale::from_mu2(mu2[k]),
             ours.data());
  };
  const auto eval = [&](std::size_t k) {
    grid.eval(Beam::minus, 11, Fraction::from_both(x[k], omx[k]), Scale::from_mu2(mu2[k]),
              ours.data(), kappa_bar.data());
  };
  const auto many = [&](std::size_t k) {
    grid.phi_batch(Beam::minus, 11, batch, &x[k], &omx[k], &mu2[k], ours.data());
  };
  const auto every = [](std::size_t step, const auto& call) -> benchmark::Task {
    return [step, call](std::size_t begin, std::size_t end) {
      for (std::size_t k = begin; k < end; k += step) call(k);
    };
  };
  for (const double ns : benchmark::best_nanoseconds(
           count, {every(1, peer), every(1, phi), every(batch, many), every(1, eval)}))
    std::printf("%g ", ns);

  double error = 0;
  for (std::size_t k = 0; k < count; ++k) {
    peer(k);
    phi(k);
    error = std::max(error, std::abs(std::reduce(theirs.begin(), theirs.end()) / x[k] /
                                         std::reduce(ours.data(), ours.data() + components) -
                                     1));
  }
  std::printf("%g\n", error);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
