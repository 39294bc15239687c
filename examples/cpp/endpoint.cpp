// Prints, for each component of the electron's density at μ = 240 GeV: φ̄ and κ̄ at 1-x = 1e-3, and
// the integral of φ over 1-x < 0.5.
#include <beamgrid/grid.hpp>
#include <cmath>
#include <cstdio>

using beamgrid::Beam;
using beamgrid::Fraction;
using beamgrid::pdg::electron;

int main(int argc, char** argv) try {
  const auto grid = beamgrid::Grid::open(argc > 1 ? argv[1] : "fccee-zh-2025");
  const auto scale = beamgrid::Scale::from_mu(240);
  const double cut = 0.5;
  const int steps = 10000;

  for (int n = 0; n < grid.components(); ++n) {
    const auto at = [&](double omx) {
      return grid.value(n, Beam::minus, electron, Fraction::from_omx(omx), scale);
    };
    const auto [phi_bar, kappa_bar] = at(1e-3);

    // With 1-x = cut t^(1/p) and p = 1-κ̄, φ dx = (cut^p / p) φ̄ dt.
    const double p = 1 - kappa_bar;
    double sum = 0;
    for (int k = 0; k < steps; ++k) sum += at(cut * std::pow((k + 0.5) / steps, 1 / p)).phi_bar;
    std::printf("%d %.12e %.12e %.6e\n", n, phi_bar, kappa_bar, std::pow(cut, p) / p * sum / steps);
  }
} catch (const beamgrid::Error& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
