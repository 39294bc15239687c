#include "tools/jobs/xsec/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/tables/labels.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/pairs.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::xsec {
namespace {

constexpr std::size_t most_energies = 10000;
// As in a card.
constexpr double widest_spread = 0.1;

// The numbers between the separators. What is no number is a NaN, which fails every test of a
// range.
std::vector<double> numbers_of(std::string_view text, std::string_view separators) {
  std::vector<double> numbers;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t length = std::min(text.find_first_of(separators, start), text.size()) - start;
    numbers.push_back(parse_number(trimmed(text.substr(start, length))).value_or(std::nan("")));
    start += length + 1;
  }
  return numbers;
}

bool is_energy(double sqrt_s) {
  return sqrt_s >= 1e-3 && sqrt_s <= 1e9;
}

std::vector<double> even_steps(double low, double high, double steps) {
  std::vector<double> points(static_cast<std::size_t>(steps) + 1, high);
  for (std::size_t k = 0; k + 1 < points.size(); ++k)
    points[k] = low + (high - low) * static_cast<double>(k) / steps;
  return points;
}

void check_range(const char* name, std::optional<double> value, double low, double high) {
  if (!value || (*value >= low && *value <= high)) return;
  throw ArgumentError(fmt::format("{} is {}, and must be from {:g} to {:g}", spell::parameter(name),
                                  *value, low, high));
}

// "4.1 MeV" in GeV, or nothing if the text ends in no unit of energy.
std::optional<double> energy_of(std::string_view text) {
  const std::size_t digit = text.find_last_of("0123456789.");
  const std::optional<EnergyUnit> unit = energy_unit(lower_case(trimmed(text.substr(digit + 1))));
  if (!unit || unit->squared) return std::nullopt;
  return unit->to_gev(parse_number(trimmed(text.substr(0, digit + 1))).value_or(std::nan("")));
}

}  // namespace

std::vector<double> parse_scan(std::string_view text) {
  std::vector<double> numbers = numbers_of(text, ":,");
  if (numbers.size() == 2) numbers.push_back(51);
  if (numbers.size() != 3 ||
      !(is_energy(numbers[0]) && is_energy(numbers[1]) && numbers[0] < numbers[1] &&
        numbers[2] >= 2 && numbers[2] <= most_energies && numbers[2] == std::floor(numbers[2]))) {
    throw ArgumentError(fmt::format(
        "{} is '{}', and must be LOW:HIGH[:POINTS], with rising energies in GeV and 2 to {} "
        "points. For a list of energies, give {}",
        spell::parameter("scan"), text, most_energies, spell::setting("sqrt_s", "E1,E2,...")));
  }
  return even_steps(numbers[0], numbers[1], numbers[2] - 1);
}

std::vector<double> parse_energies(std::string_view text) {
  std::vector<double> energies = numbers_of(text, ",");
  if (energies.size() <= most_energies && std::all_of(energies.begin(), energies.end(), is_energy))
    return energies;
  throw ArgumentError(fmt::format(
      "{} is '{}', and must be an energy from 0.001 to 1e9 GeV, or up to {} of them between commas",
      spell::parameter("sqrt_s"), text, most_energies));
}

std::vector<double> parse_bins(std::string_view text) {
  constexpr double most_bins = 1e6;
  const std::vector<double> numbers = numbers_of(text, ":");
  if (numbers.size() != 3 ||
      !(numbers[0] >= 0 && numbers[0] < numbers[1] && is_energy(numbers[1]) && numbers[2] >= 1 &&
        numbers[2] <= most_bins && numbers[2] == std::floor(numbers[2]))) {
    throw ArgumentError(fmt::format(
        "{} is '{}', and must be LOW:HIGH:N, with rising energies in GeV and up to {} bins",
        spell::parameter("bins"), text, most_bins));
  }
  return even_steps(numbers[0], numbers[1], numbers[2]);
}

static void set_spread(Request& request, const Metadata& grid, std::string_view text,
                       std::optional<double> correlation) {
  if (text.empty() && !correlation) return;
  if (grid.folded) {
    throw ArgumentError(about(grid) +
                        fmt::format("its spread is folded into its tables, so {} and {} can't "
                                    "change it. Use the grid that is not folded",
                                    spell::parameter("spread"),
                                    spell::parameter("spread_correlation")));
  }
  const auto refuse = [&] {
    throw ArgumentError(fmt::format(
        "{} is '{}', and must be the relative spread of each beam, from 0 to {} (as 0.001, 0.1% or "
        "PLUS,MINUS), or as wide a spread of sqrt(s) with its unit (as 4.1MeV)",
        spell::parameter("spread"), text, widest_spread));
  };
  const auto sound = [](double sigma) { return sigma >= 0 && sigma <= widest_spread; };
  request.spread_in_gev = energy_of(text);
  if (request.spread_in_gev) {
    const double lowest = *std::min_element(request.energies.begin(), request.energies.end());
    if (!sound(request.spread_at(lowest, grid).beams.plus.sigma)) refuse();
    if (!correlation) return;
    throw ArgumentError(
        fmt::format("a {} of sqrt(s) already holds any correlation: leave out {}, or give each "
                    "beam's relative spread",
                    spell::parameter("spread"), spell::parameter("spread_correlation")));
  }
  luminosity::BeamSpread spread = luminosity::spread_of(grid);
  if (!text.empty()) {
    if (!sound(parse_number(text).value_or(0))) refuse();
    const PerBeam<double> sigma = parse_pair(text, "spread", Beam::plus, 0, widest_spread);
    spread.beams = {{sigma.plus, {}, {}}, {sigma.minus, {}, {}}};
  }
  const bool gaussians = spread.beams.plus.sigma > 0 && spread.beams.minus.sigma > 0;
  if (!gaussians && correlation.value_or(0) != 0) {
    throw ArgumentError(fmt::format("{} needs a Gaussian spread in both beams: give {}",
                                    spell::parameter("spread_correlation"),
                                    spell::parameter("spread")));
  }
  spread.correlation = gaussians ? correlation.value_or(spread.correlation) : 0;
  request.spread = spread;
}

Request request_of(const RequestArguments& arguments, const Metadata& grid) {
  for (const double sqrt_s : arguments.energies) check_range("sqrt_s", sqrt_s, 1e-3, 1e9);
  check_range("min_mass", arguments.min_mass, 0, 1e9);
  check_range("pol_minus", arguments.polarisation.minus, -1, 1);
  check_range("pol_plus", arguments.polarisation.plus, -1, 1);
  check_range("spread_correlation", arguments.correlation, -1, 1);
  Request request{.energies = arguments.energies,
                  .partons = parse_partons(arguments.partons, grid),
                  .min_mass = arguments.min_mass,
                  .threads = arguments.threads,
                  .polarisation = chosen_polarisation(grid, arguments.polarisation),
                  .mu_is_mass = lower_case(arguments.mu) == "shat"};
  if (request.energies.empty()) request.energies = {chosen_sqrt_s(grid, std::nullopt)};
  if (!arguments.mu.empty() && !request.mu_is_mass) {
    request.mu = parse_number(trimmed(arguments.mu));
    if (!request.mu || !std::isfinite(*request.mu))
      throw ArgumentError(fmt::format("{} is '{}', and must be a number in GeV, or shat",
                                      spell::parameter("mu"), arguments.mu));
  }
  set_spread(request, grid, arguments.spread, arguments.correlation);
  return request;
}

}  // namespace beamgrid::xsec
