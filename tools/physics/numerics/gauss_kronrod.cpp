#include "tools/physics/numerics/gauss_kronrod.hpp"

#include <algorithm>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <cmath>

#include "tools/physics/numerics/estimate.hpp"

namespace beamgrid {
namespace {

using Kronrod = boost::math::quadrature::gauss_kronrod<double, 21>;
using Gauss = boost::math::quadrature::gauss<double, 10>;

constexpr std::size_t most_halvings = 200;

struct Sums {
  double value = 0;
  double absolute = 0;
  double error = 0;
};

struct Panel {
  double a;
  double b;
  std::vector<Sums> sums;
};

Panel integrate_panel(const Integrands& integrands, double a, double b, std::span<double> values) {
  Panel panel{a, b, std::vector<Sums>(values.size())};
  const double half = (b - a) / 2;
  const auto& abscissa = Kronrod::abscissa();
  std::vector<double> mirrored(values.size());
  for (std::size_t k = 0; k < abscissa.size(); ++k) {
    const double kronrod = half * Kronrod::weights()[k];
    const double gauss = k % 2 == 1 ? half * Gauss::weights()[k / 2] : 0;
    // Both nodes of a pair have these weights. The middle one has no partner.
    integrands(a + half * (1 + abscissa[k]), values);
    if (k > 0) integrands(a + half * (1 - abscissa[k]), mirrored);
    for (std::size_t lane = 0; lane < values.size(); ++lane) {
      const double pair = values[lane] + mirrored[lane];
      panel.sums[lane].value += kronrod * pair;
      panel.sums[lane].absolute += kronrod * (std::abs(values[lane]) + std::abs(mirrored[lane]));
      panel.sums[lane].error += (kronrod - gauss) * pair;
    }
  }
  // The difference is the error of the Gauss rule, of degree 19. That of the Kronrod rule, of
  // degree 31, is about its power 3/2, with QUADPACK's margin.
  for (Sums& sums : panel.sums) {
    if (sums.absolute == 0) continue;
    const double relative = std::min(1.0, 200 * std::abs(sums.error) / sums.absolute);
    sums.error = sums.absolute * relative * std::sqrt(relative);
  }
  return panel;
}

}  // namespace

double gauss_kronrod(const Integrands& integrands, std::span<const double> edges, double tolerance,
                     std::span<double> integrals) {
  const std::size_t lanes = integrals.size();
  std::vector<Panel> panels;
  for (std::size_t k = 1; k < edges.size(); ++k) {
    panels.push_back(integrate_panel(integrands, edges[k - 1], edges[k], integrals));
  }

  const auto misses = [&](std::size_t lane) {
    double excess = -1e-290;
    for (const Panel& p : panels) excess += p.sums[lane].error - tolerance * p.sums[lane].absolute;
    return excess > 0;
  };
  for (std::size_t halvings = 0; halvings < most_halvings; ++halvings) {
    // The first integral that is not yet good enough has its worst panel halved.
    std::size_t lane = 0;
    while (lane < lanes && !misses(lane)) ++lane;
    if (lane == lanes) break;
    Panel& worst = *std::max_element(panels.begin(), panels.end(), [lane](auto& p, auto& q) {
      return p.sums[lane].error < q.sums[lane].error;
    });
    const double middle = (worst.a + worst.b) / 2;
    Panel upper = integrate_panel(integrands, middle, worst.b, integrals);
    worst = integrate_panel(integrands, worst.a, middle, integrals);
    panels.push_back(std::move(upper));
  }

  double shortfall = 0;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    Estimate sum;
    for (const Panel& p : panels) sum.add(1, {p.sums[lane].value, p.sums[lane].error});
    integrals[lane] = sum.value;
    if (misses(lane)) shortfall = std::max(shortfall, sum.error);
  }
  return shortfall;
}

std::vector<double> graded_edges(double bottom, double top, std::vector<double> landmarks,
                                 double first, double growth) {
  std::erase_if(landmarks, [=](double mark) { return !(mark > bottom && mark < top); });
  landmarks.push_back(bottom);
  std::sort(landmarks.rbegin(), landmarks.rend());
  std::vector<double> edges{top};
  for (const double mark : landmarks) {
    while (edges.back() > mark) {
      const double step = first + growth * (top - edges.back());
      edges.push_back(edges.back() - mark < 1.3 * step ? mark : edges.back() - step);
    }
  }
  std::reverse(edges.begin(), edges.end());
  return edges;
}

}  // namespace beamgrid
