// Frozen: every later release must build and pass this unchanged. It uses all of sampling.hpp on
// ../v1/grid.h5, its argument.
#include <beamgrid/sampling.hpp>
#include <cmath>
#include <iostream>

#define CHECK(condition) expect(condition, __LINE__)

using namespace beamgrid;

namespace {

constexpr Scale scale = Scale::from_mu(240);
int failures = 0;

void expect(bool condition, int line) {
  if (!condition) std::cerr << "line " << line << " fails\n";
  failures += condition ? 0 : 1;
}

bool close_to(double value, double expected) {
  return std::fabs(value / expected - 1) < 1e-7;
}

void check_mapping(const Grid& grid) {
  const Mapping mapping(grid, scale);
  const double p = 1 - mapping.gamma(Beam::minus);
  CHECK(close_to(p, 1 - 0.9395325541899257));
  const MappedPoint point = mapping.endpoint({0.5, 0.75, 0}, 0.25);
  const auto [plus, minus] = point.x;
  CHECK(point.component == 0 && close_to(plus.omx(), 0.75 * std::pow(0.5, 1 / p)));
  CHECK(close_to(minus.omx(), (1 - 0.25 / plus.x()) * std::pow(0.75, 1 / p)));
  CHECK(close_to(point.log_omx.minus, std::log(minus.omx())));
  const double jacobian = plus.omx() / (0.5 * p) * minus.omx() / (0.75 * p);
  CHECK(close_to(point.weight, grid.luminosity(-11, 11, plus, minus, scale) * jacobian));
  CHECK(mapping.weight_at(point, Scale::from_mu(500)) > 1.01 * point.weight);

  Resonance z;
  z.mass = 91;
  z.width = 2.5;
  z.sqrt_s = 240;
  const MappedPoint on = mapping.resonant({0.5, 0.5, 0.6, 0.5}, 0.01, z);
  CHECK(std::fabs(240 * std::sqrt(on.x.plus.x() * on.x.minus.x()) - 91) < 2.5 && on.weight > 0);
  CHECK(Mapping(grid, scale, {pdg::photon, own_lepton}, 0.96).gamma(Beam::plus) == 0.96);
  try {
    mapping.endpoint({0.5, 0.5, 0.5}, 2);
    CHECK(false);
  } catch (const RangeError& error) {
    CHECK(std::string(error.what()).find("tau0") != std::string::npos);
  }
}

void check_recovery(const Grid& grid) {
  const PerBeam<Fraction> x{Fraction::from_x(0.9), Fraction::from_omx(1e-20)};
  const Recovered event =
      Recovery(grid, {-11, 11}).draw({0.1, 0.2, 0.3}, x.plus, x.minus, scale, 3);
  CHECK(event.component == 3 && event.weight == 1);
  for (const Beam beam : {Beam::plus, Beam::minus}) {
    const Fraction y = event.y[beam];
    CHECK(y.omx() > 0 && close_to(y.omx() + y.x() * event.z[beam].omx(), x[beam].omx()));
  }
  CHECK(Recovery(grid).draw({0.4, 0.5, 0}, x.plus, x.minus, scale).component == 0);
}

void check_spectrum(const Grid& grid) {
  const BeamFractions beams = BeamSpectrum(grid).draw({0.5, 0.5, 0.5, 5.0 / 24, 1});
  CHECK(beams.component == 3 && close_to(beams.spread.plus, 1) &&
        close_to(beams.spread.minus, 0.995));
  const double omy = 1 - beams.y.minus.x() / 0.995;
  CHECK(close_to(std::erf(std::sqrt(10 * omy)), std::erf(std::sqrt(10)) / 2));
  CHECK(close_to(BeamSpectrum(grid, {22, 11}).weight(), 0.22840365984190683));
}

}  // namespace

int main(int argc, char** argv) try {
  const Grid grid = Grid::open(argv[argc - 1]);
  check_mapping(grid);
  check_recovery(grid);
  check_spectrum(grid);
  const double p = 1 - 0.9359989539433268;
  double integral[5];
  integral_below(grid, Beam::minus, 11, Fraction::from_omx(1e-20), Scale::from_mu(500), integral);
  CHECK(close_to(integral[0], 0.04732593251846827 * std::pow(1e-20, p) / p));
  if (failures == 0) std::cout << "passed\n";
  return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
