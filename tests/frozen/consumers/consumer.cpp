// Frozen: every later release must build and pass this unchanged. It uses all of grid.hpp on
// ../v1/grid.h5, its argument. The values are points 4 and 5 of ../v1/values.csv.
#include <algorithm>
#include <array>
#include <beamgrid/grid.hpp>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#define CHECK(...) check(__VA_ARGS__, __LINE__)

namespace {

using namespace beamgrid;

constexpr int components = 5;
using Values = std::array<double, components>;
constexpr std::array<double, 2> x{0.999, 1};
constexpr std::array<double, 2> omx{1e-3, 1e-20};
constexpr std::array<double, 2> mu2{57600, 250000};
// Of the electron in beam minus.
constexpr std::array<Values, 2> phi_bar{
    Values{0.044571319776178314, 0.02869612009025807, 0.5446749067322507, 0.5747033467944321,
           0.5717895416537281},
    Values{0.04732593251846827, 0.030469608029404887, 0.5594517963595613, 0.5836936537278973,
           0.5873020443275865}};
constexpr std::array<Values, 2> kappa_bar{
    Values{0.9395325541899257, 0.9395325541899257, 0.6061992208565923, 0.4395325541899256,
           0.6061992208565923},
    Values{0.9359989539433268, 0.9359989539433268, 0.6026656206099934, 0.4359989539433268,
           0.6026656206099934}};
int failures = 0;

static_assert(Fraction::from_x(0.25).omx() == 0.75 && Fraction::from_omx(0.25).x() == 0.75);
static_assert(Fraction::from_both(1, 1e-20).omx() == 1e-20);
static_assert(Scale::from_mu(3).mu2() == 9 && Scale::from_mu2(3).mu2() == 3);
static_assert(static_cast<int>(Beam::plus) == 1 && static_cast<int>(Beam::minus) == -1);
static_assert(pdg::electron == 11 && pdg::positron == -11 && pdg::photon == 22);
static_assert(pdg::muon == 13 && pdg::antimuon == -13);

void check(bool condition, int line) {
  if (!condition) std::fprintf(stderr, "line %d fails\n", line);
  failures += condition ? 0 : 1;
}

bool near(double value, double expected) {
  return std::fabs(value - expected) <= 1e-12 * std::fabs(expected);
}

bool all_near(const double* values, const Values& expected) {
  return std::equal(values, values + components, expected.begin(), near);
}

bool holds(const std::string& text, const char* part) {
  return text.find(part) != std::string::npos;
}

template <class Expected, class Body>
bool throws(const Body& body) {
  try {
    body();
  } catch (const Error& error) {
    const std::runtime_error& base = error;
    return dynamic_cast<const Expected*>(&error) != nullptr &&
           base.what() == "beamgrid: " + std::string(error.cause());
  }
  return false;
}

void check_metadata(const Metadata& m) {
  CHECK(m.name == "frozen" && holds(m.description, "Unequal") && m.note == "No real collider.");
  CHECK(holds(m.isr, "ll") && holds(m.citations, "2108.10261") && m.builder == "beamgrid 0.1.0");
  CHECK(holds(m.card, "[[component]]") && m.format_major == 1 && m.format_minor == 0);
  CHECK(m.lepton == 11 && m.energy.plus == 100 && m.energy[Beam::minus] == 150);
  CHECK(m.x_min == 1e-4 && m.mu2_min == 100 && m.mu2_max == 1e6);
  CHECK(m.tolerance == 1e-7 && near(m.accuracy, 5.766330115938265e-8));
  CHECK(m.partons.plus == std::vector<int>{-11, 22} && m.partons.minus == std::vector<int>{11});

  const PerBeam<Spread>& spread = m.spread;
  CHECK(spread.plus.sigma == 1e-3 && !spread.plus.none() && Spread{}.none());
  CHECK(spread.minus.factor == std::vector<double>{0.99, 1, 1.002});
  CHECK(near(spread.minus.density.at(1), 2 / 0.012));

  const Component& last = m.components.at(4);
  CHECK(near(last.weight, 0.22840365984190683) && last.kappa.plus == 2 && !last.delta.minus);
  CHECK(last.particle.plus == 22 && last.particle.minus == 11 && m.components[0].delta.plus);
}

void check_point(const Grid& grid, int k) {
  const Fraction fraction = Fraction::from_omx(omx[k]);
  const Scale scale = Scale::from_mu2(mu2[k]);
  Values a{};
  Values b{};
  grid.eval(Beam::minus, 11, fraction, scale, a.data(), b.data());
  CHECK(all_near(a.data(), phi_bar[k]) && all_near(b.data(), kappa_bar[k]));
  grid.eval(Beam::minus, 22, fraction, scale, a.data(), nullptr);
  CHECK(a == Values{});

  grid.phi(Beam::minus, 11, fraction, scale, a.data());
  grid.phi_bar_for(0.96, Beam::minus, 11, fraction, scale, b.data());
  for (int n = 0; n < components; ++n) {
    const Value value = grid.value(n, Beam::minus, 11, fraction, scale);
    CHECK(near(value.phi_bar, phi_bar[k][n]) && near(value.kappa_bar, kappa_bar[k][n]));
    CHECK(near(a[n], phi_bar[k][n] * std::pow(omx[k], -kappa_bar[k][n])));
    CHECK(near(b[n], a[n] * std::pow(omx[k], 0.96)));
    CHECK(near(value.phi(fraction), a[n]) && near(value.phi_bar_for(0.96, fraction), b[n]));
  }
}

void check_many(const Grid& grid) {
  std::vector<double> a(x.size() * components);
  std::vector<double> b(x.size() * components);
  grid.eval_batch(Beam::minus, 11, 2, x.data(), omx.data(), mu2.data(), a.data(), b.data());
  CHECK(all_near(a.data(), phi_bar[0]) && all_near(&a[components], phi_bar[1]));
  CHECK(all_near(b.data(), kappa_bar[0]) && all_near(&b[components], kappa_bar[1]));

  const Fraction first = Fraction::from_omx(omx[0]);
  CHECK(near(grid.luminosity(22, 11, first, first, Scale::from_mu(240)),
             2.479736224460201e-07 * 37.65597267717835));
}

void check_slice(const Slice& slice) {
  std::vector<double> a(x.size() * slice.components());
  slice.eval_batch(Beam::minus, 11, 2, x.data(), omx.data(), a.data());
  CHECK(all_near(&a[components], phi_bar[1]));
  slice.eval(Beam::minus, 11, Fraction::from_omx(omx[1]), a.data());
  CHECK(all_near(a.data(), phi_bar[1]));
  slice.kappa_bar(Beam::minus, 11, a.data());
  CHECK(all_near(a.data(), kappa_bar[1]));
}

void check_errors(const std::string& path, const std::string& no_grid) {
  const auto at = [&](OutOfRange out_of_range, int component, double mu) {
    return Grid::open(path, out_of_range)
        .value(component, Beam::plus, -11, Fraction::from_x(0.5), Scale::from_mu(mu))
        .phi_bar;
  };
  CHECK(throws<RangeError>([&] { at(OutOfRange::error, 0, 1e5); }));
  CHECK(throws<ArgumentError>([&] { at(OutOfRange::error, components, 100); }));
  CHECK(throws<NotFoundError>([&] { Grid::open("no such grid"); }));
  CHECK(throws<FileError>([&] { Grid::open(no_grid); }));
  CHECK(at(OutOfRange::clamp, 0, 1e5) == at(OutOfRange::error, 0, 1000));
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) return 2;
  const Grid grid = Grid::open(argv[1]);
  CHECK(grid.components() == components && holds(version(), "."));
  check_metadata(grid.metadata());
  check_point(grid, 0);
  check_point(grid, 1);
  check_many(grid);
  const Slice slice = Grid::open(argv[1]).at(Scale::from_mu(500));
  check_slice(slice);
  check_errors(argv[1], argv[0]);

  const std::vector<std::string> names = available_grids();
  CHECK(std::count(names.begin(), names.end(), "fcce240ll") == 1);
  CHECK(Grid::open(search_path().back() + "/fcce240ll.h5").metadata().energy.plus == 120);

  if (failures == 0) std::puts("passed");
  return failures == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
