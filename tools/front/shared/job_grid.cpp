#include "tools/front/shared/job_grid.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formats/card/isr_parameters.hpp"
#include "formats/card/settings.hpp"
#include "formats/card/words.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {
namespace {

Card changed_card(const Grid& grid, const CardChanges& changes) {
  const Metadata& metadata = grid.metadata();
  return with_settings(metadata.card, "the card of " + metadata.name, changes.settings());
}

// Whether the user has set this key, or the table that holds it.
bool is_set(const CardChanges& changes, std::string_view key) {
  return std::ranges::any_of(changes.set, [&](std::string_view setting) {
    return key.starts_with(trimmed(setting.substr(0, setting.find_first_of("=["))));
  });
}

// The nearest number of two digits below or above, so that nearby energies get the same grid.
double two_digits(double value, bool above) {
  const double exponent = std::floor(std::log10(value)) - 1;
  const double unit = std::pow(10, std::fabs(exponent));
  const double digits = exponent < 0 ? value * unit : value / unit;
  const double rounded = above ? std::ceil(digits) : std::floor(digits);
  return exponent < 0 ? rounded / unit : rounded * unit;
}

void cover_scales(Card& card, const GridNeeds& needs, double lowest_sqrt_s, double highest_mass) {
  const double high =
      two_digits(1.01 * needs.mu.value_or(highest_mass) * needs.scale_variation, true);
  double low = needs.mu.value_or(lowest_sqrt_s);
  const bool radiator = card.isr.model == IsrModel::radiator;
  if (!needs.mu && (needs.mu_is_mass || radiator)) {
    const double mass = needs.lowest_mass > 0 ? needs.lowest_mass : std::min(1.0, low / 4);
    low = std::min(low, mass);
  }
  // No model holds at scales near the lepton's mass.
  low =
      std::max(two_digits(low / needs.scale_variation, false), two_digits(2 * mass_of(card), true));
  low = std::min(low, two_digits(0.9 * high, false));
  NodesCard& nodes = card.nodes;
  nodes.mu2_min = needs.no_wider ? low * low : std::min(nodes.mu2_min, low * low);
  nodes.mu2_max = needs.no_wider ? high * high : std::max(nodes.mu2_max, high * high);
}

void cover_needs(Card& card, const CardChanges& changes, const GridNeeds& needs) {
  std::vector<double> energies = needs.energies;
  if (energies.empty()) {
    energies = {2 * std::sqrt(card.energy.plus * card.energy.minus) *
                head_on_factor(card.crossing_angle)};
  }
  const auto is_scale = [](double value) { return value >= 1e-3 && value <= 1e9; };
  // The job itself says what is wrong with such values.
  if (!std::ranges::all_of(energies, is_scale) || !is_scale(needs.mu.value_or(1))) return;
  const double lowest = std::ranges::min(energies);
  // The energy spread takes a mass above √s.
  const double own = std::max(needs.spread, std::numbers::sqrt2 * needs.spread_in_gev / lowest);
  const PerBeam<Spread> spreads = scaled_spreads(card);
  const double highest = std::ranges::max(energies) *
                         std::max({folding_factor(spreads.plus), folding_factor(spreads.minus),
                                   1 + gaussian_reach * std::fmin(own, xsec::widest_spread)});
  if (card.isr.model != IsrModel::none && !is_set(changes, "nodes.mu"))
    cover_scales(card, needs, lowest, highest);
  if (needs.lowest_mass > 0 && !is_set(changes, "nodes.x_min")) {
    const double tau = std::pow(needs.lowest_mass / highest, 2);
    const double x_min = std::max(std::pow(10, std::floor(std::log10(0.4 * tau))), 1e-12);
    card.nodes.x_min = std::min(needs.no_wider ? 0.1 : card.nodes.x_min, x_min);
  }
}

}  // namespace

std::vector<std::string> CardChanges::settings() const {
  if (isr.empty()) return set;
  std::vector<std::string> models;
  for (const auto& [word, model] : card::model_words) models.emplace_back(word);
  if (std::ranges::count(models, lower_case(isr)) == 0) {
    throw ArgumentError(fmt::format("{} is '{}', and must be one of {}", spell::parameter("isr"),
                                    isr, fmt::join(models, ", ")));
  }
  std::vector<std::string> all{fmt::format("isr={{ model = \"{}\" }}", lower_case(isr))};
  all.insert(all.end(), set.begin(), set.end());
  return all;
}

GridNeeds needs_of(const xsec::Request& request, double lowest_mass, double scale_variation) {
  const double cut = request.min_masses.empty() ? request.min_mass.value_or(0)
                                                : std::ranges::min(request.min_masses);
  const PerBeam<double> widths = request.spread.value_or(PerBeam<double>{});
  return {.energies = request.energies,
          .mu = request.mu_is_mass ? std::nullopt : request.mu,
          .mu_is_mass = request.mu_is_mass,
          .lowest_mass = std::max(lowest_mass, cut),
          .spread = std::max(widths.plus, widths.minus),
          .spread_in_gev = request.spreads.empty() ? request.spread_in_gev.value_or(0)
                                                   : std::ranges::max(request.spreads),
          .scale_variation = scale_variation,
          .no_wider = true,
          .polarisation = {request.pol_plus, request.pol_minus},
          .threads = request.threads,
          .progress = request.progress};
}

Grid changed_grid(const Grid& grid, const CardChanges& changes, const GridNeeds& needs) {
  if (changes.none()) return grid;
  Card card = changed_card(grid, changes);
  if (card.nodes.adaptive()) cover_needs(card, changes, needs);
  // The densities of this model are those of one polarisation.
  if (card::word_for(card.isr.model, card::model_words) == "sm") {
    for (const Beam beam : both_beams) {
      if (std::fabs(needs.polarisation[beam].value_or(2)) <= 1)
        card.polarisation[beam] = *needs.polarisation[beam];
    }
  }
  return build_grid(card, needs.threads, needs.progress);
}

Card covering(Card card, const GridNeeds& needs) {
  if (card.nodes.adaptive()) cover_needs(card, {}, needs);
  return card;
}

int changed_lepton(const Grid& grid, const CardChanges& changes) {
  return changes.none() ? grid.metadata().lepton : changed_card(grid, changes).lepton;
}

}  // namespace beamgrid
