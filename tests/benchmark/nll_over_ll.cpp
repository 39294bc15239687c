// Prints the figure of docs/reference/isr.md as SVG: NLL over LL evolution, in four schemes.
#include <fmt/format.h>

#include <array>
#include <cmath>

#include "formats/svg/figure.hpp"
#include "tools/physics/collider/isr/isr.hpp"

namespace {

using namespace beamgrid;

constexpr double mu2 = 240.0 * 240.0;

double gamma_of(const Isr& isr, int parton, Fraction z) {
  const auto density = isr.at({parton}, std::array{mu2});
  double gamma_hat = 0;
  density->gamma_hat(z, std::log(z.omx()), {&gamma_hat, 1});
  return std::pow(z.omx(), density->xi()[0] - 1) * gamma_hat;
}

/// Both run from their end of the range to x = 1/2.
plot::Axis axis(bool near_one) {
  return {.label = near_one ? "1 − x" : "x",
          .log = true,
          .min = near_one ? 1e-24 : 1e-4,
          .max = 0.5,
          .reversed = near_one};
}

plot::Series ratio(const Isr& nll, const Isr& ll, int parton, const plot::Axis& along) {
  constexpr int steps = 120;
  const double smallest = along.min.value_or(0.5);
  plot::Series series;
  for (int i = 0; i <= steps; ++i) {
    const double value = smallest * std::pow(0.5 / smallest, static_cast<double>(i) / steps);
    const Fraction z = along.reversed ? Fraction::from_omx(value) : Fraction::from_x(value);
    series.x.push_back(value);
    series.y.push_back(gamma_of(nll, parton, z) / gamma_of(ll, parton, z));
  }
  return series;
}

std::unique_ptr<Isr> solve(DglapOrder order, Factorisation factorisation, Renormalisation scheme) {
  Card card;
  card.isr = {.model = IsrModel::dglap,
              .alpha = {},
              .mass = {},
              .dglap_order = order,
              .factorisation = factorisation,
              .renormalisation = scheme};
  card.nodes.mu2_min = mu2 / 2;
  card.nodes.mu2_max = mu2 * 2;
  return make_isr(card, 1);
}

}  // namespace

int main() {
  constexpr std::array partons = {pdg::electron, pdg::photon};
  plot::Figure figure{.title = "NLL over LL in an electron, at μ = 240 GeV", .columns = 2};
  figure.frame_width = 400;
  figure.frame_height = 250;
  for (const char* name : {"electron", "photon"}) {
    for (const bool near_one : {false, true}) {
      plot::Panel& panel = figure.panels.emplace_back();
      panel.title = name;
      panel.x = axis(near_one);
      panel.y.label = "NLL / LL";
      panel.y_guides = {1};
    }
  }
  for (const Renormalisation scheme : {Renormalisation::msbar, Renormalisation::gmu}) {
    const bool runs = scheme == Renormalisation::msbar;
    const auto ll = solve(DglapOrder::ll, Factorisation::msbar, scheme);
    for (const Factorisation factorisation : {Factorisation::delta, Factorisation::msbar}) {
      const bool delta = factorisation == Factorisation::delta;
      const auto nll = solve(DglapOrder::nll, factorisation, scheme);
      for (std::size_t i = 0; i < figure.panels.size(); ++i) {
        plot::Series series = ratio(*nll, *ll, partons.at(i / 2), figure.panels[i].x);
        series.label = fmt::format("{}, {}", delta ? "delta" : "msbar", runs ? "msbar" : "gmu");
        series.colour = delta ? 0 : 1;
        series.dash = runs ? 0 : 1;
        figure.panels[i].series.push_back(series);
      }
    }
  }
  fmt::print("{}", plot::to_svg(figure));
}
