// [nodes].
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/card/parts.hpp"

namespace beamgrid::card {
namespace {

constexpr std::size_t most_x_nodes = 10000;
constexpr std::size_t most_mu2_nodes = 1000;
constexpr int highest_degree = 12;
constexpr double smallest_x_min = 1e-20;
constexpr double largest_x_min = 0.49;
constexpr double smallest_mu = 1e-6;
constexpr double largest_mu = 1e12;

// The nodes of arXiv:2108.10261 as its tables have them: 100 in x, crowded at both ends, and 20
// that are even in ln μ².
void place_paper_nodes(NodesCard& nodes) {
  constexpr int x_nodes = 100;
  constexpr int mu2_nodes = 20;
  constexpr double x_max = 1 - 1e-8;
  for (int k = 0; k < x_nodes; ++k) {
    const double t = k / (x_nodes - 1.0);
    nodes.x.push_back(nodes.x_min + (x_max - nodes.x_min) * t * t * (6 - 8 * t + 3 * t * t));
  }
  for (int k = 0; k < mu2_nodes; ++k) {
    const double t = k / (mu2_nodes - 1.0);
    nodes.mu2.push_back(nodes.mu2_min * std::pow(nodes.mu2_max / nodes.mu2_min, t));
  }
  nodes.mu2.back() = nodes.mu2_max;
}

void read_own_nodes(const Section& section, NodesCard& nodes) {
  section.forbid({"tolerance", "preset", "x_min", "mu"}, "can't stand beside the lists x and mu2");
  const Entry x = section.required("x");
  const Entry mu2 = section.required("mu2");
  nodes.x = x.rising_numbers(most_x_nodes);
  nodes.mu2 = mu2.rising_numbers(most_mu2_nodes);
  if (nodes.x.front() < smallest_x_min || nodes.x.front() > largest_x_min || nodes.x.back() > 1) {
    x.refuse(fmt::format("must start between {:g} and {:g}, and end at or below 1", smallest_x_min,
                         largest_x_min));
  }
  if (nodes.mu2.front() < smallest_mu * smallest_mu || nodes.mu2.back() > largest_mu * largest_mu) {
    mu2.refuse(fmt::format("must lie between {:g} and {:g} GeV²", smallest_mu * smallest_mu,
                           largest_mu * largest_mu));
  }
  if (const auto degree = section.find("degree")) nodes.degree = degree->integer(1, highest_degree);
  nodes.x_min = nodes.x.front();
  nodes.mu2_min = nodes.mu2.front();
  nodes.mu2_max = nodes.mu2.back();
}

// Cross sections are taken at μ = √s, so the range grows by factors of ten until it holds that.
void cover_sqrt_s(const Card& card, NodesCard& nodes) {
  double s = 4 * card.energy.plus * card.energy.minus;
  const PerBeam<Spread> spread = scaled_spreads(card);
  if (card.fold_spread) s *= folding_factor(spread.plus) * folding_factor(spread.minus);
  while (nodes.mu2_max < std::min(s, largest_mu * largest_mu / 2)) nodes.mu2_max *= 100;
}

}  // namespace

std::vector<std::string> nodes_keys() {
  return {"tolerance", "x_min", "mu", "preset", "x", "mu2", "degree"};
}

NodesCard read_nodes(const Section& top, const Card& card) {
  NodesCard nodes;
  const auto entry = top.find("nodes");
  if (!entry) {
    cover_sqrt_s(card, nodes);
    return nodes;
  }
  const Section section = entry->section(nodes_keys());
  if (section.find("x") || section.find("mu2")) {
    read_own_nodes(section, nodes);
    return nodes;
  }
  section.forbid({"degree"}, "needs the lists x and mu2");
  if (const auto tolerance = section.find("tolerance")) {
    nodes.tolerance = tolerance->within(smallest_tolerance, largest_tolerance);
  }
  if (const auto x_min = section.find("x_min")) {
    nodes.x_min = x_min->within(smallest_x_min, largest_x_min);
  }
  if (const auto mu = section.find("mu")) {
    const std::vector<double> range = mu->rising_numbers(2, energy_units);
    if (range[0] < smallest_mu || range[1] > largest_mu || range[1] < 1.000001 * range[0]) {
      mu->refuse(fmt::format("must be a range between {:g} and {:g} GeV", smallest_mu, largest_mu));
    }
    nodes.mu2_min = range[0] * range[0];
    nodes.mu2_max = range[1] * range[1];
  } else if (!section.find("preset")) {
    cover_sqrt_s(card, nodes);
  }
  if (const auto preset = section.find("preset")) {
    preset->choice<bool>({{"paper", true}});
    section.forbid({"tolerance"}, "can't stand beside a preset, which fixes the nodes");
    place_paper_nodes(nodes);
  }
  return nodes;
}

}  // namespace beamgrid::card

namespace beamgrid {

Card with_default_nodes(Card card) {
  card.nodes = {};
  card::cover_sqrt_s(card, card.nodes);
  return card;
}

}  // namespace beamgrid
