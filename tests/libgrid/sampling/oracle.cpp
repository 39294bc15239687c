#include "tests/libgrid/sampling/oracle.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <boost/math/quadrature/gauss.hpp>
#include <cmath>
#include <map>

#include "formats/card/open_card.hpp"
#include "formats/text/particles.hpp"
#include "libgrid/internal/access.hpp"
#include "tests/support/support.hpp"
#include "tools/jobs/build/builder.hpp"

namespace beamgrid::test {
namespace {

constexpr std::array<double, Direct::bins> bin_edges{0,    1e-25, 1e-14, 1e-9, 1e-6, 1e-4, 1e-3,
                                                     1e-2, 0.05,  0.2,   0.5,  1,    2,    60};

Fraction fraction_at(double a) {
  return Fraction::from_both(std::exp(-a), -std::expm1(-a));
}

double minus_log(Fraction x) {
  return x.omx() < 0.5 ? -std::log1p(-x.omx()) : -std::log(x.x());
}

Grid make_grid(const std::string& name) {
  if (name == "frozen") return Grid::open(source_path("tests/frozen/v1/grid.h5"));
  if (name == "fixed") return Grid::open(source_path("tests/frozen/v1/fixed.h5"));
  if (name != "msbar" && name != "muon") return Grid::open(name);
  const Card card = open_card(source_path("tests/libgrid/sampling/" + name + ".toml"));
  return build_grid(card, 1);
}

std::vector<double> binned(const std::function<double(const Node&)>& density, double reach) {
  std::vector<double> sums(Direct::bins);
  for (std::size_t k = 1; k < Direct::bins && bin_edges[k - 1] < reach; ++k) {
    for (const Node& node : rule(bin_edges[k - 1], std::min(bin_edges[k], reach))) {
      sums[k] += node.weight * density(node);
    }
  }
  return sums;
}

std::vector<double> binned_delta() {
  std::vector<double> sums(Direct::bins);
  sums[0] = 1;
  return sums;
}

}  // namespace

const Grid& grid_named(const std::string& name) {
  static std::map<std::string, Grid> known;
  if (!known.contains(name)) known.emplace(name, make_grid(name));
  return known.at(name);
}

std::vector<Node> rule(double low, double high, std::vector<double> breaks) {
  using Gauss = boost::math::quadrature::gauss<double, 10>;
  low = std::max(low, 1e-300);
  std::erase_if(breaks, [&](double a) { return a <= low || a >= high; });
  breaks.push_back(low);
  for (int k = 0; k < 60; ++k) {
    const double a = high * std::exp(1 - std::pow(1.25, k));
    if (a > low) breaks.push_back(a);
  }
  std::sort(breaks.begin(), breaks.end());
  std::vector<Node> nodes;
  for (std::size_t k = 1; k < breaks.size(); ++k) {
    const double half = std::log(breaks[k] / breaks[k - 1]) / 2;
    for (std::size_t i = 0; i < Gauss::abscissa().size(); ++i) {
      for (const double place : {-Gauss::abscissa()[i], Gauss::abscissa()[i]}) {
        const double a = breaks[k - 1] * std::exp(half * (1 + place));
        const Fraction x = fraction_at(a);
        nodes.push_back({a, x, half * Gauss::weights()[i] * a * x.x()});
      }
    }
  }
  return nodes;
}

std::vector<double> moments(const Grid& grid, Beam beam, int parton, Scale scale, double k,
                            double reach) {
  std::vector<double> sums(grid.components());
  std::vector<double> phi(sums.size());
  for (const Node& node : rule(0, reach, {1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 3e-3, 1e-2, 3e-2})) {
    grid.phi(beam, parton, node.x, scale, phi.data());
    for (std::size_t n = 0; n < sums.size(); ++n) {
      sums[n] += node.weight * std::exp(-k * node.a) * phi[n];
    }
  }
  return sums;
}

// At each τ, one beam lies nearer to x = 1 than the other, and only that one diverges.
double fold(const Grid& grid, Scale scale, const std::function<double(double)>& sigma, double tau0,
            const std::vector<double>& breaks) {
  const int lepton = grid.metadata().lepton;
  std::vector<double> near(grid.components());
  std::vector<double> far(near.size());
  double sum = 0;
  for (const Node& tau : rule(1e-130, -std::log(tau0), breaks)) {
    for (const Node& node : rule(0, tau.a / 2)) {
      const Fraction rest = fraction_at(tau.a - node.a);
      const double factor = tau.weight * sigma(tau.x.x()) / node.x.x();
      for (const int sign : {1, -1}) {
        grid.phi(Beam{sign}, -sign * lepton, node.x, scale, near.data());
        grid.phi(Beam{-sign}, sign * lepton, rest, scale, far.data());
        for (std::size_t n = 0; n < near.size(); ++n) {
          sum += (node.weight * near[n]) * (factor * far[n]);
        }
      }
    }
  }
  return sum;
}

Direct::Direct(const Grid& grid) : metadata_(grid.metadata()), collider_(card_of(metadata_), 1) {}

Direct::Density Direct::profile_density(int component, Beam beam) const {
  return [b = collider_.profile(component, beam)](Fraction y) {
    return std::pow(y.omx(), b->kappa()) * b->f(y);
  };
}

Direct::Density Direct::isr_density(Beam beam, int parton, Scale scale) const {
  const Radiated kind{mirrored(beam, parton)};
  if (std::ranges::count(collider_.isr().densities(), kind) == 0)
    return [](Fraction) { return 0.0; };
  const std::shared_ptr gamma = collider_.isr().at(kind, std::array{scale.mu2()});
  return [gamma](Fraction z) {
    std::array<double, 1> hat{};
    gamma->gamma_hat(z, std::log(z.omx()), hat);
    return std::pow(z.omx(), gamma->xi()[0] - 1) * hat[0];
  };
}

std::vector<double> Direct::profile(int component, Beam beam, double k) const {
  if (collider_.profile(component, beam) == nullptr) return binned_delta();
  const Density b = profile_density(component, beam);
  return binned([&](const Node& y) { return std::exp(-k * y.a) * b(y.x); }, bin_edges.back());
}

std::vector<double> Direct::isr(int component, Beam beam, int parton, Scale scale, double k) const {
  if (metadata_.components[component].particle[beam] == pdg::photon) {
    return parton == pdg::photon ? binned_delta() : std::vector<double>(bins);
  }
  const Density gamma = isr_density(beam, parton, scale);
  return binned([&](const Node& z) { return std::exp(-k * z.a) * gamma(z.x); },
                -std::log(metadata_.x_min));
}

std::vector<double> Direct::at_x(int component, Beam beam, int parton, Scale scale,
                                 Fraction x) const {
  const Density b = profile_density(component, beam);
  const Density gamma = isr_density(beam, parton, scale);
  const double length = minus_log(x);
  const auto half = [&](const Density& near, const Density& far) {
    const auto product = [&](const Node& node) {
      return near(node.x) * far(fraction_at(length - node.a)) / node.x.x();
    };
    return binned(product, length / 2);
  };
  std::vector<double> sums = half(b, gamma);
  for (const double sum : half(gamma, b)) sums.push_back(sum);
  return sums;
}

std::size_t Direct::bin_of(Fraction x) {
  return std::lower_bound(bin_edges.data(), &bin_edges.back(), minus_log(x)) - bin_edges.data();
}

double Mean::error(double count) const {
  return std::sqrt(variance(count) / count);
}

double Mean::pull(double count, double expected) const {
  return (value(count) - expected) / error(count);
}

void check_histogram(const std::vector<Mean>& found, const std::vector<double>& expected,
                     double count) {
  double chi2 = 0;
  double bins = 0;
  Mean pooled;
  double pooled_expected = 0;
  double total = 0;
  for (std::size_t k = 0; k < found.size(); ++k) {
    total += std::fabs(expected[k]);
    if (expected[k] == 0) CHECK(found[k].effective() == 0);
    if (found[k].effective() < 100) {
      pooled.merge(found[k]);
      pooled_expected += expected[k];
      continue;
    }
    const double pull = found[k].pull(count, expected[k]);
    CHECK_MESSAGE(std::fabs(pull) < 5, "bin ", k, " expects ", expected[k]);
    chi2 += pull * pull;
    ++bins;
  }
  // Ten events stand in for the error of a pool that is nearly empty.
  CHECK(std::fabs(pooled.value(count) - pooled_expected) <
        4 * pooled.error(count) + 10 * total / count);
  REQUIRE(bins >= 3);
  CHECK(chi2 < bins + 4.5 * std::sqrt(2 * bins));
}

}  // namespace beamgrid::test
