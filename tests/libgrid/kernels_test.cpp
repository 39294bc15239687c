// Every tuned path against the plain evaluator, on random tables of every shape.
#include <doctest/doctest.h>

#include <cmath>
#include <cstdlib>
#include <random>

#include "libgrid/internal/access.hpp"
#include "libgrid/internal/fraction.hpp"
#include "tests/support/support.hpp"

namespace beamgrid::detail {
namespace {

// Those that this processor has, the fastest first.
std::vector<std::string> instruction_sets() {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return {"avx2", "portable"};
#elif defined(__aarch64__)
  return {"neon", "portable"};
#endif
  return {"portable"};
}

// Sets BEAMGRID_ISA for as long as it lives.
struct Wanted {
  explicit Wanted(const std::string& isa) { setenv("BEAMGRID_ISA", isa.c_str(), 1); }
  ~Wanted() { unsetenv("BEAMGRID_ISA"); }
};

struct Shape {
  int degree;
  int components;
  bool logarithmic;
  bool aligned;
};

TableSet random_set(const Shape& shape, std::mt19937_64& engine) {
  std::uniform_real_distribution<double> uniform(-1, 1);
  TableSet set;
  set.logarithmic = shape.logarithmic;
  set.x_edges = {1e-6, 0x1p-10, 0.25, 0.375, 0.5};
  set.omx_edges = {shape.logarithmic ? smallest_omx : 0, 0x1p-45, 0x1.1p-8, 0.125, 0.5};
  if (!shape.aligned) set.omx_edges.insert(set.omx_edges.end() - 1, {0.3, 0.301, 0.302});
  set.mu2_edges = shape.aligned ? std::vector{1.0, 1e8} : std::vector{1.0, 1.61, 1.62, 6460.0, 1e8};
  for (int i = 0; i <= shape.degree; ++i) {
    for (int j = 0; i + j <= shape.degree; ++j) set.terms.push_back({i, j});
  }
  set.tables = 3;
  set.kappa_terms = 1 + static_cast<std::size_t>(shape.degree % 9);
  for (std::size_t k = 0; k < set.tables * set.cells() * set.mu2_cells(); ++k) {
    for (const Term term : set.terms)
      set.coefficients.push_back(std::ldexp(uniform(engine), -term.i - term.j));
  }
  set.kappa_bar.resize(set.tables * set.mu2_cells() * set.kappa_terms);
  // Of either sign. The last two tables share theirs, as the convolved tables of a fit do.
  const std::size_t each = set.mu2_cells() * set.kappa_terms;
  for (std::size_t k = 0; k < set.kappa_bar.size(); ++k) {
    set.kappa_bar[k] = k < 2 * each
                           ? std::ldexp(uniform(engine), -static_cast<int>(k % set.kappa_terms))
                           : set.kappa_bar[k - each];
  }
  return set;
}

// Components 0 to 10 use one set, later ones switch between two, and some have no table. Beam + has
// a third set, which for an odd number of components has another degree.
GridData random_grid(const Shape& shape, std::mt19937_64& engine) {
  GridData data;
  data.metadata.lepton = pdg::electron;
  Shape third = shape;
  third.degree += shape.components % 2 * (shape.components > 1);
  data.sets = {random_set(shape, engine), random_set(shape, engine), random_set(third, engine)};
  data.densities = {{Beam::minus, pdg::electron, Kind::full, {}},
                    {Beam::plus, pdg::positron, Kind::full, {}},
                    {Beam::minus, pdg::photon, Kind::full, {}}};
  for (int n = 0; n < shape.components; ++n) {
    data.metadata.components.push_back({1.0 / (n + 1), {pdg::positron, pdg::electron}, {}, {}});
    data.profiles.emplace_back();
    data.densities[0].tables.push_back(
        n % 9 == 4 ? TableRef()
                   : TableRef{n < 11 ? 0 : n / 3 % 2, n % 2 == 0 && n < 4 ? 0 : 1 + n % 2});
    data.densities[1].tables.push_back({2, n < 2 ? 0 : 1 + n / 2 % 2});
    data.densities[2].tables.push_back(n == 9 ? TableRef{1, 0} : TableRef());
  }
  return data;
}

std::vector<Fraction> points_for(const TableSet& set, std::mt19937_64& engine) {
  std::uniform_real_distribution<double> uniform;
  std::vector points{Fraction::from_omx(0), Fraction::from_omx(-0.0), Fraction::from_omx(5e-324),
                     Fraction::from_both(0.5000001, 0.5000002)};
  for (const double t : set.x_edges) points.push_back(Fraction::from_x(t));
  for (const double t : set.omx_edges) {
    points.push_back(Fraction::from_omx(t));
    points.push_back(Fraction::from_omx(std::nextafter(t, 0.0)));
  }
  for (int k = 0; k < 42; ++k) {
    points.push_back(Fraction::from_x(std::pow(1e-6, uniform(engine))));
    points.push_back(Fraction::from_omx(std::pow(uniform(engine), 0.4 * k * k) * 0.5));
    points.push_back(Fraction::from_omx(0.299 + 0.004 * uniform(engine)));
  }
  for (int k = 0; k < 3; ++k) points.push_back(Fraction::from_x(0.5 + 0.1 * k));
  return points;
}

struct Columns {
  std::vector<double> x;
  std::vector<double> omx;

  explicit Columns(const std::vector<Fraction>& points) {
    for (const Fraction point : points) {
      x.push_back(point.x());
      omx.push_back(point.omx());
    }
  }
};

struct Worst {
  double value = 0;

  void take(double difference) {
    if (!(std::abs(difference) <= value))
      value = std::isnan(difference) ? HUGE_VAL : std::abs(difference);
  }
};

Value plain_value(const GridData& data, const Density& density, int n, Fraction x, double mu2) {
  const Value table = evaluate_plain(data, density.tables[n], x, Scale::from_mu2(mu2));
  return {table.phi_bar * std::sqrt(data.metadata.components[n].weight), table.kappa_bar};
}

// The largest difference of φ̄ and κ̄ from the plain evaluator, over all four kernels, and of φ
// in units of its power of 1-x. A batch must give the bits of single calls for φ.
double worst_density(const Grid& grid, const Density& density, const std::vector<Fraction>& points,
                     double mu2) {
  const Columns at(points);
  const std::vector<double> scales(points.size(), mu2);
  const auto count = static_cast<std::size_t>(grid.components());
  std::vector<double> batch(points.size() * count, NAN), batch_kappa = batch, slice_batch = batch;
  std::vector<double> single(count, NAN), sliced = single, kappa = single, sliced_kappa = single;
  std::vector<double> phi = single, phi_batch = batch;
  const Slice slice = grid.at(Scale::from_mu2(mu2));
  const Beam beam = density.beam;
  const int parton = density.parton;
  grid.phi_batch(beam, parton, points.size(), at.x.data(), at.omx.data(), scales.data(),
                 phi_batch.data());
  grid.eval_batch(beam, parton, points.size(), at.x.data(), at.omx.data(), scales.data(),
                  batch.data(), batch_kappa.data());
  slice.eval_batch(beam, parton, points.size(), at.x.data(), at.omx.data(), slice_batch.data());
  slice.kappa_bar(beam, parton, sliced_kappa.data());
  Worst worst;
  for (std::size_t p = 0; p < points.size(); ++p) {
    grid.eval(beam, parton, points[p], Scale::from_mu2(mu2), single.data(), kappa.data());
    slice.eval(beam, parton, points[p], sliced.data());
    grid.phi(beam, parton, points[p], Scale::from_mu2(mu2), phi.data());
    const double omx = exact_omx(points[p]);
    for (int n = 0; n < grid.components(); ++n) {
      const Value plain = plain_value(Access::data(grid), density, n, points[p], mu2);
      const std::size_t k = p * count + n;
      for (const double value : {single[n], sliced[n], batch[k], slice_batch[k]})
        worst.take(value - plain.phi_bar);
      for (const double value : {kappa[n], sliced_kappa[n], batch_kappa[k]})
        worst.take(value - plain.kappa_bar);
      worst.take(phi[n] == phi_batch[k] ? 0 : 1);
      if (omx < 1e-70) continue;
      // The rounding of κ̄ is multiplied by the logarithm.
      worst.take((phi[n] * std::pow(omx, plain.kappa_bar) - plain.phi_bar) / (1 - std::log(omx)));
    }
  }
  return worst.value;
}

struct Reference {
  long double sum = 0;
  /// Σ of the powers of 1-x, each times the most by which rounding in φ̄ is amplified.
  long double size = 0;
};

// In extended precision, where no power overflows or underflows.
Reference plain_luminosity(const GridData& data, PerBeam<int> partons, PerBeam<Fraction> x,
                           double mu2, double least_phi_bar) {
  Reference result;
  for (int n = 0; n < static_cast<int>(data.metadata.components.size()); ++n) {
    long double term = 1;
    long double size = 1;
    for (const Beam beam : both_beams) {
      const Density& density = *data.density(beam, partons[beam]);
      const Value value = plain_value(data, density, n, x[beam], mu2);
      const long double power =
          std::pow(static_cast<long double>(exact_omx(x[beam])), -value.kappa_bar);
      term *= value.phi_bar * power;
      size *= density.tables[n] ? std::max(std::abs(value.phi_bar), least_phi_bar) * power : 0;
    }
    result.sum += term;
    result.size += size;
  }
  return result;
}

// The same for the luminosity, in units of its size. A batch must give the bits of single calls.
double worst_luminosity(const Grid& grid, PerBeam<int> partons,
                        const PerBeam<std::vector<Fraction>>& x, const std::vector<double>& mu2,
                        double least_phi_bar) {
  const Columns plus(x.plus);
  const Columns minus(x.minus);
  std::vector<double> batch(mu2.size()), sliced = batch;
  const Slice slice = grid.at(Scale::from_mu2(mu2[0]));
  grid.luminosity_batch(partons.plus, partons.minus, mu2.size(), plus.x.data(), plus.omx.data(),
                        minus.x.data(), minus.omx.data(), mu2.data(), batch.data());
  slice.luminosity_batch(partons.plus, partons.minus, mu2.size(), plus.x.data(), plus.omx.data(),
                         minus.x.data(), minus.omx.data(), sliced.data());
  Worst worst;
  int unlike = 0;
  for (std::size_t k = 0; k < mu2.size(); ++k) {
    unlike += batch[k] != grid.luminosity(partons.plus, partons.minus, x.plus[k], x.minus[k],
                                          Scale::from_mu2(mu2[k]));
    unlike += sliced[k] != slice.luminosity(partons.plus, partons.minus, x.plus[k], x.minus[k]);
    for (const auto& [value, scale] : {std::pair(batch[k], mu2[k]), std::pair(sliced[k], mu2[0])}) {
      const Reference plain = plain_luminosity(Access::data(grid), partons, {x.plus[k], x.minus[k]},
                                               scale, least_phi_bar);
      const double logs = 1 - std::log(exact_omx(x.plus[k])) - std::log(exact_omx(x.minus[k]));
      // The rounding of κ̄ is multiplied by the logarithms.
      worst.take(
          static_cast<double>((value - plain.sum) / (plain.size * (1 + logs / 20) + 1e-300L)));
    }
  }
  CHECK(unlike == 0);
  return worst.value;
}

// Points whose powers stay in the range of a double, the later ones in another order for beam -.
double worst_luminosity(const Grid& grid, int parton_minus, std::vector<Fraction> points) {
  std::erase_if(points, [](Fraction x) { return x.omx() < 1e-70; });
  points.insert(points.end(), 40, Fraction::from_omx(1e-3));
  std::vector<double> mu2;
  for (std::size_t k = 0; k < points.size(); ++k)
    mu2.push_back(std::array{1.615, 1.0, 6460.0, 1e8, 77.0}[k % 5]);
  return worst_luminosity(grid, {pdg::positron, parton_minus},
                          {points, {points.rbegin(), points.rend()}}, mu2, 1);
}

TEST_CASE("the fastest instruction set is chosen, or the one that BEAMGRID_ISA names") {
  const auto chosen = [](const std::string& isa) {
    const Wanted wanted(isa);
    return std::string(Access::instruction_set(Grid::open("isronlyll")));
  };
  CHECK(chosen("") == instruction_sets().front());
  for (const std::string& isa : instruction_sets()) CHECK(chosen(isa) == isa);
  CHECK_REFUSED(chosen("abacus"), "portable");
}

TEST_CASE("every instruction set and degree agrees with the plain evaluator") {
  if (instruction_sets().size() == 1)
    MESSAGE("SKIPPED in part: this processor has one instruction set");
  for (const std::string& isa : instruction_sets()) {
    const Wanted wanted(isa);
    for (const int degree : {0, 1, 3, 5, 6, 7, 8, 10, 11, 17}) {
      for (const Shape& shape : {Shape{degree, 4, true, true}, Shape{degree, 1, true, true},
                                 Shape{degree, degree < 8 ? 14 : 5, true, true},
                                 Shape{degree, 1 + degree % 11, true, false},
                                 Shape{degree, 1 + degree % 3, false, degree % 2 == 0}}) {
        INFO(isa, ", degree ", degree, ", components ", shape.components);
        std::mt19937_64 engine(static_cast<unsigned>(degree));
        const Grid grid = Access::make(random_grid(shape, engine));
        REQUIRE(Access::instruction_set(grid) == isa);
        const GridData& data = Access::data(grid);
        const std::vector<Fraction> points = points_for(data.sets[0], engine);
        // The random tables vary by their whole size across a cell 0.3% wide, which amplifies the
        // rounding of the logarithm.
        for (const double mu2 : {1.0, 1.615, 6460.0, 1e8})
          CHECK(worst_density(grid, data.densities[0], points, mu2) < 1e-12);
        CHECK(worst_density(grid, data.densities[2], points, 77) < 1e-12);
        CHECK(worst_luminosity(grid, pdg::electron, points) < 1e-12);
        CHECK(worst_luminosity(grid, pdg::photon, points) < 1e-12);
      }
    }
  }
}

// Each beam has 36 states and their 12 plain codes, with tables of all three sets.
GridData grid_of_states(const Shape& shape, std::mt19937_64& engine) {
  GridData data = random_grid(shape, engine);
  data.sets[1] = random_set({shape.degree, 0, true, !shape.aligned}, engine);
  data.densities.clear();
  for (const Beam beam : both_beams) {
    for (int k = 0; k < 48; ++k) {
      const int code = (k / 4 + 1) * (k % 8 < 4 ? 1 : -1);
      Density& added = data.densities.emplace_back(
          Density{beam, k % 4 == 3 ? code : state(code, k % 4 - 1), Kind::full, {}});
      for (int n = 0; n < shape.components; ++n) {
        const TableRef ref{(k + n / 3) % 3, static_cast<int>(engine() % 3)};
        added.tables.push_back((k + n) % 7 == 6 ? TableRef() : ref);
      }
    }
  }
  return data;
}

TEST_CASE("a grid of states agrees with the plain evaluator, in every call") {
  for (const std::string& isa : instruction_sets()) {
    const Wanted wanted(isa);
    for (const Shape& shape :
         {Shape{7, 1, true, true}, Shape{6, 3, true, true}, Shape{4, 9, true, false}}) {
      std::mt19937_64 engine(33);
      const Grid grid = Access::make(grid_of_states(shape, engine));
      const GridData& data = Access::data(grid);
      const std::vector<int>& listed = grid.metadata().partons.minus;
      REQUIRE(listed.size() == 36);
      CHECK(grid.metadata().format_major == 4);
      std::vector<Fraction> points = points_for(data.sets[0], engine);
      for (const std::size_t k : {0, 6, 47, 49, 95})
        CHECK(worst_density(grid, data.densities[k], points, 1.615) < 1e-12);

      std::vector<double> all(listed.size() * grid.components());
      std::vector<double> one(grid.components());
      int unlike = 0;
      for (const Fraction x : points) {
        grid.phi_all(Beam::minus, x, Scale::from_mu(50), all.data());
        for (std::size_t k = 0; k < listed.size(); ++k) {
          grid.phi(Beam::minus, listed[k], x, Scale::from_mu(50), one.data());
          for (std::size_t n = 0; n < one.size(); ++n) {
            const double found = all[k * one.size() + n];
            unlike += found != one[n] && !(std::abs(found / one[n] - 1) < 1e-9);
          }
        }
      }
      CHECK(unlike == 0);

      std::erase_if(points, [](Fraction x) { return x.omx() < 1e-70; });
      const std::vector<double> mu2(points.size(), 77);
      for (const PerBeam<int> pair :
           {PerBeam<int>{1, -12}, {state(1, -1), state(-12, 1)}, {state(-2, 1), 3}})
        CHECK(worst_luminosity(grid, pair, {points, {points.rbegin(), points.rend()}}, mu2, 1) <
              1e-12);
    }
  }
}

TEST_CASE("a state is refused where its parton is held without a helicity") {
  static_assert(pdg_code(state(-24, 0)) == -24 && helicity_of(state(-24, 1)) == 1 &&
                !is_state(2523));
  CHECK_REFUSED(state(24, 2), "helicity -1, 0 or +1");
  const Grid grid = Grid::open("isronlyll");
  const Fraction x = Fraction::from_x(0.5);
  const Scale scale = Scale::from_mu(100);
  double phi = 1;
  CHECK_REFUSED(grid.phi(Beam::minus, state(11, -1), x, scale, &phi), "model = \"sm\"");
  CHECK_REFUSED(grid.luminosity(state(-11, 1), 11, x, x, scale), "the state -11:+1");
  grid.phi(Beam::minus, state(24, 0), x, scale, &phi);
  CHECK(phi == 0);
}

TEST_CASE("the luminosity of the shipped grids agrees with the plain evaluator") {
  std::mt19937_64 engine(1);
  std::uniform_real_distribution<double> uniform;
  PerBeam<std::vector<Fraction>> x;
  std::vector<double> mu2;
  for (int k = 0; k < 259; ++k) {
    // The last chunks reach past the powers that the kernels take.
    const double least = k < 128 ? 1e-12 : 1e-160;
    for (const Beam beam : both_beams) {
      x[beam].push_back(uniform(engine) < 0.2
                            ? Fraction::from_x(std::pow(1e-6, uniform(engine)))
                            : Fraction::from_omx(0.5 * std::pow(least, uniform(engine))));
    }
    mu2.push_back(std::pow(1e8, uniform(engine)));
  }
  x.plus.back() = Fraction::from_omx(1e-290);
  x.minus.back() = Fraction::from_x(0.7);
  for (const std::string& isa : instruction_sets()) {
    const Wanted wanted(isa);
    for (const std::string name : {"fcce240ll", "ilc500-circe", "fcce240nll", "isronlyll"}) {
      const Grid grid = Grid::open(name);
      for (const int plus : grid.metadata().partons.plus) {
        for (const int minus : grid.metadata().partons.minus) {
          INFO(isa, ", ", name, ", partons ", plus, " and ", minus);
          CHECK(worst_luminosity(grid, {plus, minus}, x, mu2,
                                 plus == -11 && minus == 11 ? 0 : 1e-3) < 5e-14);
        }
      }
    }
  }
}

// One component, whose density is 2 (1-x)^-κ̄ in either beam.
Grid power_law(PerBeam<double> kappa_bar) {
  GridData data;
  data.metadata.lepton = pdg::electron;
  data.metadata.components.push_back({1, {pdg::positron, pdg::electron}, {}, {}});
  data.profiles.emplace_back();
  data.sets.push_back({true,
                       {1e-6, 0.5},
                       {smallest_omx, 0.5},
                       {1, 1e8},
                       {{0, 0}},
                       2,
                       {2, 2, 2, 2},
                       1,
                       {kappa_bar.plus, kappa_bar.minus}});
  data.densities = {{Beam::plus, pdg::positron, Kind::full, {{0, 0}}},
                    {Beam::minus, pdg::electron, Kind::full, {{0, 1}}}};
  return Access::make(data);
}

TEST_CASE("the luminosity has its limits at x = 1, and where a power overflows or underflows") {
  struct Case {
    PerBeam<double> kappa_bar;
    PerBeam<double> omx;
    double expected;
  };
  for (const std::string& isa : instruction_sets()) {
    const Wanted wanted(isa);
    for (const Case& c :
         {Case{{0.5, 0.5}, {0, 0.25}, HUGE_VAL}, Case{{-0.5, 0.5}, {0, 0.25}, 0},
          Case{{0, 0.5}, {0, 0.25}, 8}, Case{{0, 0}, {-0.0, 0}, 4},
          Case{{1, 1}, {0x1p-499, 0x1p-499}, 0x1p1000},
          Case{{1, 1}, {0x1p-510, 0x1p-510}, 0x1p1022},
          Case{{1, 1}, {0x1p-600, 0x1p-600}, HUGE_VAL},
          Case{{-2, -2}, {0x1p-249, 0x1p-249}, 0x1p-994},
          Case{{-2, -2}, {0x1p-258, 0x1p-258}, 0x1p-1030}, Case{{-2, -2}, {0x1p-300, 0x1p-300}, 0},
          Case{{2, -2}, {0x1p-900, 0x1p-900}, 4}, Case{{0.5, 0}, {0x1p-1074, 0.75}, 0x1p539},
          Case{{-500, 0}, {0.5, 0.5}, 0x1p-498}}) {
      INFO(isa, ", kappa_bar ", c.kappa_bar.plus, ", 1-x ", c.omx.plus);
      const Grid grid = power_law(c.kappa_bar);
      const Slice slice = grid.at(Scale::from_mu2(100));
      const Columns plus({Fraction::from_x(0.5), Fraction::from_omx(c.omx.plus)});
      const Columns minus({Fraction::from_x(0.5), Fraction::from_omx(c.omx.minus)});
      std::array<double, 2> batch{}, sliced{}, mu2{100, 100};
      grid.luminosity_batch(-11, 11, 2, plus.x.data(), plus.omx.data(), minus.x.data(),
                            minus.omx.data(), mu2.data(), batch.data());
      slice.luminosity_batch(-11, 11, 2, plus.x.data(), plus.omx.data(), minus.x.data(),
                             minus.omx.data(), sliced.data());
      const double single = grid.luminosity(-11, 11, Fraction::from_omx(c.omx.plus),
                                            Fraction::from_omx(c.omx.minus), Scale::from_mu2(100));
      for (const double value : {single, batch[1], sliced[1]})
        CHECK((value == c.expected || std::abs(value / c.expected - 1) < 1e-12));
    }
  }
}

}  // namespace
}  // namespace beamgrid::detail
