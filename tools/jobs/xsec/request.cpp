#include "tools/jobs/xsec/request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "beamgrid/error.hpp"
#include "formats/card/isr_parameters.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/smearing.hpp"

namespace beamgrid::xsec {
namespace {

void check_range(const char* name, std::optional<double> value, double low, double high) {
  if (!value || (*value >= low && *value <= high)) return;
  throw ArgumentError(fmt::format("{} is {}, and must be from {:g} to {:g}", spell::parameter(name),
                                  *value, low, high));
}

void check_length(const char* name, const std::vector<double>& values, const Request& request) {
  if (values.empty() || values.size() == request.energies.size()) return;
  throw ArgumentError(fmt::format(
      "{} is a list of length {}, and {} has the length {}. Give one number for all energies, or "
      "one for each",
      spell::parameter(name), values.size(), spell::parameter("sqrt_s"), request.energies.size()));
}

void resolve_partons(Request& request, const Metadata& grid) {
  std::vector<PerBeam<int>> pairs = request.pairs();
  for (auto pair = pairs.begin(); pair != pairs.end(); ++pair) {
    for (const Beam beam : both_beams) {
      if ((*pair)[beam] == own_lepton) (*pair)[beam] = beam_lepton(beam, grid.lepton);
    }
    // A plain code holds each of its states.
    const auto shares = [](int a, int b) { return a == b || a == pdg_code(b) || b == pdg_code(a); };
    const auto overlaps = [&](PerBeam<int> earlier) {
      return shares(earlier.plus, pair->plus) && shares(earlier.minus, pair->minus);
    };
    if (std::none_of(pairs.begin(), pair, overlaps)) continue;
    throw ArgumentError(fmt::format("{} counts the pair {},{} twice", spell::parameter("partons"),
                                    parton_text(pair->plus), parton_text(pair->minus)));
  }
  request.partons = pairs.front();
  request.more_partons.assign(pairs.begin() + 1, pairs.end());
}

void check_spread(const Request& request, const Metadata& grid) {
  if (!request.changes_spread()) return;
  const std::string spread = spell::parameter("spread");
  const std::string correlation = spell::parameter("spread_correlation");
  if (grid.folded) {
    throw ArgumentError(
        fmt::format("{}its spread is folded into its tables, so {} and {} can't change it. Use "
                    "the grid that is not folded",
                    about(grid), spread, correlation));
  }
  const auto lowest = std::ranges::min_element(request.energies) - request.energies.begin();
  const PerBeam<Spread> beams = request.spread_at(lowest, grid).beams;
  for (const double sigma : {beams.plus.sigma, beams.minus.sigma}) {
    if (!(request.spread || request.spread_in_gev) || (sigma >= 0 && sigma <= widest_spread))
      continue;
    throw ArgumentError(fmt::format(
        "{} is {}{}, and must be the relative spread of each beam, from 0 to {} (as 0.001, 0.1% or "
        "PLUS,MINUS), or as wide a spread of sqrt(s) with its unit (as 4.1MeV)",
        spread, request.spread_in_gev.value_or(sigma), request.spread_in_gev ? " GeV" : "",
        widest_spread));
  }
  if (request.spread_in_gev && request.spread_correlation) {
    throw ArgumentError(
        fmt::format("a {} of sqrt(s) already holds any correlation: leave out {}, or give each "
                    "beam's relative spread",
                    spread, correlation));
  }
  if (request.spread_correlation.value_or(0) != 0 && beams.plus.sigma * beams.minus.sigma == 0) {
    throw ArgumentError(
        fmt::format("{} needs a Gaussian spread in both beams: give {}", correlation, spread));
  }
}

}  // namespace

Request completed(Request request, const Metadata& grid) {
  for (const double sqrt_s : request.energies) check_range("sqrt_s", sqrt_s, 1e-3, 1e9);
  check_range("min_mass", request.min_mass, 0, 1e9);
  check_range("pol_minus", request.pol_minus, -1, 1);
  check_range("pol_plus", request.pol_plus, -1, 1);
  check_range("spread_correlation", request.spread_correlation, -1, 1);
  if (!request.mu && scale_is_mass(grid)) request.mu_is_mass = true;
  if (request.mu_is_mass) request.mu.reset();
  if (!std::isfinite(request.mu.value_or(0)))
    throw ArgumentError(spell::parameter("mu") + " must be a number in GeV, or shat");
  if (request.energies.empty()) request.energies = {chosen_sqrt_s(grid, std::nullopt)};
  resolve_partons(request, grid);
  request.polarisation = chosen_polarisation(grid, {request.pol_plus, request.pol_minus});
  check_length("min_mass", request.min_masses, request);
  check_length("spreads", request.spreads, request);
  if (request.spread && (request.spread_in_gev || !request.spreads.empty())) {
    throw ArgumentError(fmt::format("give {} or {}, and not both", spell::parameter("spread"),
                                    spell::parameter("spreads")));
  }
  for (const double cut : request.min_masses) check_range("min_mass", cut, 0, 1e9);
  for (std::size_t k = 0; k < request.spreads.size(); ++k) {
    check_range("spreads", request.spreads[k], 0,
                widest_spread * request.energies[k] / std::numbers::sqrt2);
  }
  if (request.energies.size() == 1) request = request.at(0);
  check_spread(request.spreads.empty() ? request : request.at(0), grid);
  return request;
}

Request Request::at(std::size_t k) const {
  Request one = *this;
  one.energies = {energies[k]};
  if (!min_masses.empty()) one.min_mass = min_masses[k];
  if (!spreads.empty()) one.spread_in_gev = spreads[k];
  one.min_masses.clear();
  one.spreads.clear();
  return one;
}

std::vector<PerBeam<int>> Request::pairs() const {
  std::vector<PerBeam<int>> all{partons};
  all.insert(all.end(), more_partons.begin(), more_partons.end());
  return all;
}

bool Request::own_leptons(const Metadata& grid) const {
  return more_partons.empty() && beamgrid::own_leptons(grid, partons);
}

double Request::lowest_cut(double otherwise) const {
  return min_masses.empty() ? min_mass.value_or(otherwise) : std::ranges::min(min_masses);
}

BeamSpread Request::spread_at(std::size_t k, const Metadata& grid) const {
  const std::optional<double> in_gev = spreads.empty() ? spread_in_gev : spreads[k];
  BeamSpread chosen = spread_of(grid);
  if (in_gev) {
    // Two equal, independent spreads σ give √s the relative spread σ/√2.
    const Spread each{std::numbers::sqrt2 * *in_gev / energies[k], {}, {}};
    chosen.beams = {each, each};
  } else if (spread) {
    chosen.beams = {{spread->plus, {}, {}}, {spread->minus, {}, {}}};
  }
  const bool gaussians = chosen.beams.plus.sigma > 0 && chosen.beams.minus.sigma > 0;
  chosen.correlation = gaussians && !in_gev ? spread_correlation.value_or(chosen.correlation) : 0;
  if (spread_factor != 1) {
    for (const Beam beam : both_beams)
      chosen.beams[beam] = scaled(chosen.beams[beam], spread_factor);
  }
  return chosen;
}

luminosity::Scope Request::scope(const Metadata& grid) const {
  std::size_t widest = 0;
  for (std::size_t k = 1; k < energies.size() && !same_relative_spread(); ++k) {
    if (spread_at(k, grid).of_sqrt_s() > spread_at(widest, grid).of_sqrt_s()) widest = k;
  }
  const luminosity::Smearing smearing(spread_at(widest, grid));
  luminosity::Scope scope{energies, 0, smearing.reach(), mu, mu_is_mass, mu_factor, threads};
  scope.fall = std::max(smearing.fall(), 0.0);
  if (progress) scope.poll = [report = progress] { report(-1); };
  return scope;
}

}  // namespace beamgrid::xsec
