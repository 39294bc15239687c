#include "beamgrid/grid.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "beamgrid/sampling.hpp"
#include "libgrid/internal/access.hpp"
#include "tests/support/support.hpp"

namespace beamgrid {
namespace {

using doctest::Approx;

constexpr Scale scale = Scale::from_mu(240);
constexpr Fraction point = Fraction::from_omx(1e-3);

TEST_CASE("ISR alone has the paper's closed form at the endpoint") {
  const double beta = 0.007562397 / std::acos(-1.0) * (2 * std::log(240 / 0.511e-3) - 1);
  const double limit = beta * std::exp((0.75 - 0.5772156649015329) * beta) / std::tgamma(1 + beta);
  const Value value =
      Grid::open("isronlyll").value(0, Beam::minus, pdg::electron, Fraction::from_omx(0), scale);
  CHECK(std::abs(value.phi_bar / limit - 1) < 1e-8);
  CHECK(std::abs(value.kappa_bar - (1 - beta)) < 1e-15);
  CHECK(std::isinf(value.phi(Fraction::from_omx(0))));
  CHECK(value.phi_bar_for(1 - beta, Fraction::from_omx(0)) == value.phi_bar);
  CHECK(value.phi_bar_for(0.99, Fraction::from_omx(0)) == 0);
}

TEST_CASE("every way to a value gives the same") {
  const Grid grid = Grid::open(test::source_path("tests/frozen/v1/grid.h5"));
  REQUIRE(grid.components() == 5);
  std::array<double, 5> phi_bar{}, kappa_bar{}, phi{}, converted{}, other{}, batch{}, batch_kappa{};
  const Fraction x_minus = Fraction::from_x(0.3);
  grid.eval(Beam::plus, pdg::positron, point, scale, phi_bar.data(), kappa_bar.data());
  grid.phi(Beam::plus, pdg::positron, point, scale, phi.data());
  grid.phi(Beam::minus, pdg::electron, x_minus, scale, other.data());
  grid.phi_bar_for(0.96, Beam::plus, pdg::positron, point, scale, converted.data());
  const std::array at{point.x(), point.omx(), scale.mu2()};
  grid.eval_batch(Beam::plus, pdg::positron, 1, &at[0], &at[1], &at[2], batch.data(),
                  batch_kappa.data());
  CHECK(batch == phi_bar);
  CHECK(batch_kappa == kappa_bar);
  grid.phi_batch(Beam::plus, pdg::positron, 1, &at[0], &at[1], &at[2], batch.data());
  CHECK(batch == phi);

  double luminosity = 0;
  for (int n = 0; n < 5; ++n) {
    CHECK(grid.value(n, Beam::plus, pdg::positron, point, scale).phi_bar == phi_bar[n]);
    CHECK(phi[n] == Approx(phi_bar[n] / std::pow(1e-3, kappa_bar[n])).epsilon(1e-14));
    CHECK(converted[n] == Approx(phi[n] * std::pow(1e-3, 0.96)).epsilon(1e-14));
    luminosity += phi[n] * other[n];
  }
  CHECK(phi_bar[3] > 0);
  CHECK(phi_bar[4] == 0);
  CHECK(grid.luminosity(pdg::positron, pdg::electron, point, x_minus, scale) ==
        Approx(luminosity).epsilon(1e-14));
  CHECK(grid.luminosity(pdg::photon, pdg::electron, point, x_minus, scale) > 0);
  CHECK(grid.luminosity(pdg::photon, pdg::photon, Fraction::from_omx(0), x_minus, scale) == 0);
  CHECK(std::isinf(
      grid.luminosity(pdg::positron, pdg::electron, Fraction::from_omx(0), x_minus, scale)));
  CHECK_REFUSED(grid.phi_bar_for(0.5, Beam::plus, pdg::positron, point, scale, phi.data()),
                "gamma = 0.5");
  CHECK_REFUSED(grid.value(5, Beam::plus, pdg::positron, point, scale), "no component 5");
}

TEST_CASE("a parton that is not held has density 0, but its point is still checked") {
  const Grid grid = Grid::open("fcce240ll");
  std::array<double, 4> phi_bar{1, 1, 1, 1}, kappa_bar{1, 1, 1, 1};
  grid.eval(Beam::plus, pdg::electron, point, scale, phi_bar.data(), kappa_bar.data());
  CHECK(phi_bar == std::array<double, 4>{});
  CHECK(kappa_bar == std::array<double, 4>{});
  CHECK_THROWS_AS(grid.value(0, Beam::plus, 5, Fraction::from_x(NAN), scale), RangeError);
}

TEST_CASE("a point out of range is an error, or is clamped on request, on every path") {
  const Grid strict = Grid::open("isronlyll");
  const Grid clamped = Grid::open("isronlyll", OutOfRange::clamp);
  const auto in_batch = [](const Grid& grid, Fraction x, std::size_t index) {
    std::vector<double> xs(700, 0.5), omxs(700, 0.5), values(700);
    xs[index] = x.x();
    omxs[index] = x.omx();
    grid.at(scale).eval_batch(Beam::minus, 11, index + 1, xs.data(), omxs.data(), values.data());
    return values[index];
  };
  const auto alone = [](const Grid& grid, Fraction x, Scale at = scale) {
    return grid.value(0, Beam::minus, 11, x, at).phi_bar;
  };
  for (const std::size_t index : {0U, 3U, 66U, 601U}) {
    for (const double x : {1e-7, 0.0, -3.0, 1.5}) {
      const Fraction edge = Fraction::from_x(x < 1 ? 1e-6 : 1);
      CHECK_REFUSED(in_batch(strict, Fraction::from_x(x), index),
                    "point " + std::to_string(index) + ": x = ");
      CHECK(in_batch(clamped, Fraction::from_x(x), index) == in_batch(strict, edge, index));
      CHECK(alone(clamped, Fraction::from_x(x)) == alone(strict, edge));
    }
    for (const Grid& grid : {strict, clamped}) {
      CHECK_REFUSED(in_batch(grid, Fraction::from_both(0.5, NAN), index), "not a number");
      CHECK_REFUSED(in_batch(grid, Fraction::from_both(0.9, 0.9), index), "do not add up to 1");
      CHECK_THROWS_AS(in_batch(grid, Fraction::from_x(HUGE_VAL), index), RangeError);
    }
  }
  CHECK_REFUSED(
      alone(strict, Fraction::from_x(1e-7)),
      "beamgrid: grid isronlyll: x = 1e-07 (1-x = 0.9999999) is outside the range [1e-06, 1]");
  CHECK_REFUSED(strict.at(Scale::from_mu(2e4)), "mu2 = 4e+08");
  CHECK_THROWS_AS(alone(clamped, point, Scale::from_mu(NAN)), RangeError);
  CHECK(alone(clamped, point, Scale::from_mu(2e4)) == alone(strict, point, Scale::from_mu(1e4)));
}

TEST_CASE("phi in a batch refuses, clamps and diverges as at one point") {
  const Grid strict = Grid::open("ilc-250-2017");
  const Grid clamped = Grid::open("ilc-250-2017", OutOfRange::clamp);
  const auto count = static_cast<std::size_t>(strict.components());
  const auto last = [&](const Grid& grid, Fraction x, double mu2, std::size_t index) {
    std::vector<double> xs(index, 0.5), omxs = xs, scales(index, 100), phi((index + 1) * count);
    xs.push_back(x.x());
    omxs.push_back(x.omx());
    scales.push_back(mu2);
    grid.phi_batch(Beam::minus, 11, index + 1, xs.data(), omxs.data(), scales.data(), phi.data());
    return std::vector(phi.end() - static_cast<long>(count), phi.end());
  };
  for (const std::size_t index : {0U, 3U, 130U, 601U}) {
    const std::string place = "point " + std::to_string(index) + ": ";
    CHECK_REFUSED(last(strict, Fraction::from_x(1e-7), 100, index), place + "x = ");
    CHECK_REFUSED(last(clamped, Fraction::from_both(0.5, NAN), 100, index), place + "x = ");
    CHECK_REFUSED(last(strict, point, 0.5, index), place + "mu2 = ");
    CHECK(last(clamped, Fraction::from_x(-2), 0.5, index) ==
          last(strict, Fraction::from_x(1e-6), 1, index));
    const std::vector<double> end = last(strict, Fraction::from_omx(0), 100, index);
    CHECK((std::isinf(end.front()) && end.back() == 0));
  }
}

// The luminosity by each of the four calls. The batches have this point last, at `index`.
std::array<double, 4> luminosities(const Grid& grid, Fraction plus, Fraction minus, Scale at,
                                   std::size_t index = 130) {
  std::vector<double> x_plus(index, 0.5), omx_plus = x_plus, x_minus = x_plus, omx_minus = x_plus;
  std::vector<double> mu2(index, scale.mu2()), batch(index + 1), sliced(index + 1);
  x_plus.push_back(plus.x());
  omx_plus.push_back(plus.omx());
  x_minus.push_back(minus.x());
  omx_minus.push_back(minus.omx());
  mu2.push_back(at.mu2());
  grid.luminosity_batch(-11, 11, index + 1, x_plus.data(), omx_plus.data(), x_minus.data(),
                        omx_minus.data(), mu2.data(), batch.data());
  const Slice slice = grid.at(at);
  slice.luminosity_batch(-11, 11, index + 1, x_plus.data(), omx_plus.data(), x_minus.data(),
                         omx_minus.data(), sliced.data());
  return {grid.luminosity(-11, 11, plus, minus, at), batch[index],
          slice.luminosity(-11, 11, plus, minus), sliced[index]};
}

TEST_CASE("a batch of luminosities names the point that it refuses") {
  const Grid grid = Grid::open("fcce240ll");
  for (const std::size_t index : {0U, 3U, 127U, 130U}) {
    const std::string place = "point " + std::to_string(index) + ": ";
    for (const Fraction bad :
         {Fraction::from_x(1e-7), Fraction::from_x(1.5), Fraction::from_omx(-1e-9),
          Fraction::from_both(1 + 1e-9, 1e-9), Fraction::from_both(NAN, 0.5),
          Fraction::from_both(0.5, NAN), Fraction::from_both(0.9, 0.9)}) {
      CHECK_REFUSED(luminosities(grid, bad, point, scale, index), place + "x = ");
      CHECK_REFUSED(luminosities(grid, point, bad, scale, index), place + "x = ");
      CHECK_THROWS_AS(grid.luminosity(-11, 11, point, bad, scale), RangeError);
      CHECK_THROWS_AS(grid.at(scale).luminosity(-11, 11, bad, point), RangeError);
      CHECK_THROWS_AS(grid.luminosity(-11, 5, point, bad, scale), RangeError);
    }
    for (const double mu2 : {0.5, 2e8, double(NAN)}) {
      CHECK_REFUSED(luminosities(grid, point, point, Scale::from_mu2(mu2), index),
                    place + "mu2 = ");
      CHECK_THROWS_AS(grid.luminosity(-11, 11, point, point, Scale::from_mu2(mu2)), RangeError);
    }
  }
}

// fcce240ll from x = 0.4 on, where (1-x)^-κ̄ differs much between the edge and a point outside.
Grid from_0_4(OutOfRange out_of_range) {
  GridData data = detail::Access::data(Grid::open("fcce240ll"));
  for (const Density& density : data.of_kind(Kind::full)) {
    TableSet& set = data.sets[density.tables[0].set];
    const std::size_t cell = set.mu2_cells() * set.terms.size();
    const std::size_t dropped = (set.x_cells() - 1) * cell;
    for (std::size_t table = set.tables; table-- > 0;) {
      const auto first = set.coefficients.begin() + static_cast<long>(table * set.cells() * cell);
      set.coefficients.erase(first, first + static_cast<long>(dropped));
    }
    set.x_edges = {0.4, 0.5};
  }
  return detail::Access::make(data, out_of_range);
}

TEST_CASE("clamping gives what the edge gives, in every call") {
  const Grid strict = from_0_4(OutOfRange::error);
  const Grid clamped = from_0_4(OutOfRange::clamp);
  const auto values = [](const Grid& grid, Fraction x, Scale at) {
    std::array<double, 24> all{};
    grid.phi(Beam::minus, 11, x, at, &all[0]);
    grid.phi_bar_for(0.99, Beam::minus, 11, x, at, &all[4]);
    integral_below(grid, Beam::minus, 11, x, at, &all[8]);
    all[12] = grid.value(3, Beam::minus, 11, x, at).phi(grid.nearest(x));
    const auto first = luminosities(grid, x, point, at);
    const auto second = luminosities(grid, point, x, at);
    std::copy(second.begin(), second.end(), std::copy(first.begin(), first.end(), &all[13]));
    const Recovery recovery(grid);
    for (int k = 0; k < 200; ++k) {
      const Recovered event = recovery.draw({0.3, 0.6, k / 200.0}, x, Fraction::from_x(0.99), at);
      all[21] += event.component;
      all[22] += event.z.plus.x();
    }
    return all;
  };
  for (const auto& [x, edge] : {std::pair(0.1, 0.4), std::pair(-2.0, 0.4), std::pair(1.5, 1.0)}) {
    const double given = x;
    CAPTURE(given);
    CHECK(clamped.nearest(Fraction::from_x(x)).omx() == 1 - edge);
    CHECK(values(clamped, Fraction::from_x(x), scale) ==
          values(strict, Fraction::from_x(edge), scale));
    CHECK(values(clamped, Fraction::from_x(x), Scale::from_mu(2e4)) ==
          values(strict, Fraction::from_x(edge), Scale::from_mu(1e4)));
  }
}

TEST_CASE("a grid of helicity densities gives them in the beams that are named") {
  const Grid grid = Grid::open(test::source_path("tests/frozen/v1.1/helicity.h5"));
  const GridData& data = detail::Access::data(grid);
  const Scale at = Scale::from_mu2(std::sqrt(grid.metadata().mu2_min * grid.metadata().mu2_max));
  const Fraction x = Fraction::from_x(0.3);
  const auto plain = [&](bool helicity, Beam beam, int n) {
    const Density& density = *data.density(beam, 22, full_kind(helicity));
    return std::sqrt(data.metadata.components[n].weight) *
           evaluate_plain(data, density.tables[n], x, at).phi(x);
  };
  CHECK(plain(true, Beam::plus, 0) < 0.9 * plain(false, Beam::plus, 0));
  for (const PerBeam<bool> beams : {PerBeam<bool>{true, true}, {true, false}, {false, true}}) {
    const Grid delta = grid.helicity(beams);
    double luminosity = 0;
    for (int n = 0; n < grid.components(); ++n) {
      for (const Beam beam : both_beams) {
        CHECK(delta.value(n, beam, 22, x, at).phi(x) / plain(beams[beam], beam, n) ==
              Approx(1).epsilon(1e-13));
      }
      luminosity += plain(beams.plus, Beam::plus, n) * plain(beams.minus, Beam::minus, n);
    }
    CHECK(delta.at(at).luminosity(22, 22, x, x) / luminosity == Approx(1).epsilon(1e-13));
    CHECK_REFUSED(delta.helicity(), "no helicity densities");
  }
  CHECK_REFUSED(Grid::open("fcce240ll").helicity(), "helicity = true");
}

TEST_CASE("any PDG codes are told apart, also those that share their low bits") {
  const Grid plain = Grid::open("fcce240nll");
  GridData data = detail::Access::data(plain);
  const std::map<int, int> renamed{{11, 24}, {-11, -24}, {22, 24 + 1024}};
  for (Density& density : data.densities) density.parton = renamed.at(density.parton);
  const Grid grid = detail::Access::make(data);
  const Fraction x = Fraction::from_x(0.7);
  for (const auto& [plus, new_plus] : renamed) {
    std::array<double, 4> expected{};
    std::array<double, 4> found{};
    plain.eval(Beam::plus, plus, x, scale, expected.data(), nullptr);
    grid.eval(Beam::plus, new_plus, x, scale, found.data(), nullptr);
    CHECK(found == expected);
    for (const auto& [minus, new_minus] : renamed) {
      CHECK(grid.luminosity(new_plus, new_minus, x, x, scale) ==
            plain.luminosity(plus, minus, x, x, scale));
    }
  }
  CHECK(grid.luminosity(-11, 11, x, x, scale) == 0);
}

TEST_CASE("the luminosity overflows only if its value does") {
  const Grid grid = Grid::open("fcce240nll");
  const Fraction plus = Fraction::from_omx(1e-300);
  const Fraction minus = Fraction::from_omx(1e-30);
  const Scale mu = Scale::from_mu(240);
  double sum = 0;
  for (int n = 0; n < grid.components(); ++n) {
    sum += 1e-100 * grid.value(n, Beam::plus, -11, plus, mu).phi(plus) *
           grid.value(n, Beam::minus, 11, minus, mu).phi(minus);
  }
  CHECK(grid.luminosity(-11, 11, plus, minus, mu) * 1e-100 / sum == Approx(1).epsilon(1e-10));
  for (const int parton : {11, 22, -11}) {
    CHECK(!std::isnan(grid.luminosity(parton, 11, Fraction::from_x(1), Fraction::from_x(1), mu)));
  }
}

// The tables of fcce240ll, less those of its delta profiles.
Grid partly_delta() {
  GridData data = detail::Access::data(Grid::open("fcce240ll"));
  data.metadata.has_isr = false;
  data.metadata.isr_parameters = {};
  for (Density& density : data.densities) {
    if (density.kind != Kind::full) continue;
    const TableRef isr = data.table(density.beam, density.parton, Kind::isr);
    std::replace_if(
        density.tables.begin(), density.tables.end(),
        [&](TableRef ref) { return ref.table == isr.table; }, TableRef());
  }
  std::erase_if(data.densities, [](const Density& density) { return density.kind != Kind::full; });
  return detail::Access::make(data);
}

TEST_CASE("without ISR and without a delta profile, the density is the profile") {
  const Grid grid = Grid::open(test::source_path("tests/frozen/v2/no-isr.h5"));
  const auto luminosity = [&](double omx) {
    return grid.luminosity(-11, 11, Fraction::from_omx(omx), point, scale);
  };
  CHECK(luminosity(0.1) / luminosity(0.2) == Approx(std::cbrt(4) * std::exp(2)).epsilon(1e-6));
  const Recovered event = Recovery(grid).draw({0.5, 0.5, 0.5}, point, point, scale);
  CHECK(event.y.plus.omx() == point.omx());
  CHECK(event.z.minus.omx() == 0);
  CHECK(Mapping(grid, scale).gamma(Beam::minus) == 0.5);
}

TEST_CASE("without ISR, every call that needs the value of a delta function refuses") {
  for (const Grid& grid :
       {partly_delta(), Grid::open(test::source_path("tests/frozen/v2/no-tables.h5"))}) {
    const Metadata& metadata = grid.metadata();
    const int lepton = metadata.lepton;
    const Scale at = Scale::from_mu2(metadata.mu2_min);
    const Slice slice = grid.at(at);
    std::vector<double> out(grid.components());
    const double half = 0.5;
    const std::string cause = "is the delta function";
    CHECK_REFUSED(grid.eval(Beam::minus, lepton, point, at, out.data(), nullptr), cause);
    CHECK_REFUSED(grid.phi(Beam::minus, lepton, point, at, out.data()), cause);
    CHECK_REFUSED(grid.phi_bar_for(1, Beam::minus, lepton, point, at, out.data()), cause);
    CHECK_REFUSED(grid.eval_batch(Beam::minus, lepton, 1, &half, &half, &metadata.mu2_min,
                                  out.data(), nullptr),
                  cause);
    CHECK_REFUSED(grid.luminosity(-lepton, lepton, point, point, at), cause);
    CHECK_REFUSED(grid.luminosity_batch(-lepton, lepton, 1, &half, &half, &half, &half,
                                        &metadata.mu2_min, out.data()),
                  cause);
    CHECK_REFUSED(slice.kappa_bar(Beam::minus, lepton, out.data()), cause);
    CHECK_REFUSED(slice.eval(Beam::minus, lepton, point, out.data()), cause);
    CHECK_REFUSED(slice.eval_batch(Beam::minus, lepton, 1, &half, &half, out.data()), cause);
    CHECK_REFUSED(slice.luminosity(-lepton, lepton, point, point), cause);
    CHECK_REFUSED(
        slice.luminosity_batch(-lepton, lepton, 1, &half, &half, &half, &half, out.data()), cause);
    CHECK_REFUSED(Mapping(grid, at), cause);
    CHECK_REFUSED(Recovery(grid), cause);

    // What has a value is served.
    CHECK(grid.luminosity(-lepton, -lepton, point, point, at) == 0);
    integral_below(grid, Beam::minus, lepton, point, at, out.data());
    for (int n = 0; n < grid.components(); ++n) {
      const Component& component = metadata.components[n];
      if (component.delta.minus) {
        CHECK_REFUSED(grid.value(n, Beam::minus, lepton, point, at),
                      "component " + std::to_string(n));
        CHECK(out[n] == std::sqrt(component.weight));
      } else {
        CHECK(grid.value(n, Beam::minus, component.particle.minus, point, at).phi_bar > 0);
      }
    }
  }
}

}  // namespace
}  // namespace beamgrid
