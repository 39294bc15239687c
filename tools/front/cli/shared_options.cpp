#include "tools/front/cli/shared_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "formats/grid/identity.hpp"
#include "formats/text/fields.hpp"
#include "tools/front/cli/progress.hpp"

namespace beamgrid::cli {
namespace {

constexpr std::size_t most_energies = 10000;
constexpr const char* partons_help =
    "What collides: each a PDG code, 'lepton' (the default), 'photon', or a state such as w-:0";

// The numbers between the separators. Any other word becomes a NaN, which is in no range.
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

// From LOW to HIGH in `steps` equal steps. It is empty unless 0 <= LOW < HIGH and 1 <= steps <=
// most.
std::vector<double> even_steps(double low, double high, double steps, double most) {
  if (!(low >= 0 && low < high && is_energy(high) && steps >= 1 && steps <= most) ||
      steps != std::floor(steps))
    return {};
  std::vector<double> points(static_cast<std::size_t>(steps) + 1, high);
  for (std::size_t k = 0; k + 1 < points.size(); ++k)
    points[k] = low + (high - low) * static_cast<double>(k) / steps;
  return points;
}

std::vector<double> parse_scan(const std::string& text) {
  if (text.empty()) return {};
  std::vector<double> n = numbers_of(text, ":,");
  if (n.size() == 2) n.push_back(51);
  if (text.find(',') != std::string::npos)
    warn("--scan " + text + " is read as LOW:HIGH[:POINTS]. For a list of energies, give --sqrt-s");
  if (n.size() == 3 && is_energy(n[0])) {
    if (auto points = even_steps(n[0], n[1], n[2] - 1, most_energies - 1); !points.empty())
      return points;
  }
  throw ArgumentError(
      fmt::format("--scan is '{}', and must be LOW:HIGH[:POINTS], with rising energies in GeV and "
                  "2 to {} points. For a list of energies, give --sqrt-s E1,E2,...",
                  text, most_energies));
}

std::vector<double> parse_energies(const std::string& text) {
  if (text.empty()) return {};
  std::vector<double> energies = numbers_of(text, ",");
  if (energies.size() > most_energies || !std::ranges::all_of(energies, is_energy)) {
    throw ArgumentError(
        fmt::format("--sqrt-s is '{}', and must be an energy from 0.001 to 1e9 GeV, or up to {} of "
                    "them between commas",
                    text, most_energies));
  }
  if (energies.size() == 2 && energies[1] < energies[0] &&
      text.find_first_not_of("0123456789,") == std::string::npos)
    warn("--sqrt-s " + text + " is read as two energies. Write decimals with a point");
  return energies;
}

// Reads one number into `for_all`, or several into `for_each`.
auto by_energy(const char* parameter, std::optional<double>& for_all,
               std::vector<double>& for_each) {
  return [parameter, &for_all, &for_each](const std::string& text) {
    const std::vector<double> values = parse_energy_list(text, parameter);
    if (values.size() == 1) {
      for_all = values[0];
    } else {
      for_each = values;
    }
  };
}

}  // namespace

std::vector<double> parse_bins(std::string_view text) {
  constexpr double most_bins = 1e6;
  if (const std::vector<double> n = numbers_of(text, ":"); n.size() == 3) {
    if (auto edges = even_steps(n[0], n[1], n[2], most_bins); !edges.empty()) return edges;
  }
  throw ArgumentError(fmt::format(
      "--bins is '{}', and must be LOW:HIGH:N, with rising energies in GeV and up to {} bins", text,
      most_bins));
}

std::vector<double> parse_energy_list(std::string_view text, const char* parameter) {
  std::vector<double> values;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    values.push_back(parse_energy(text.substr(start, end - start), parameter));
    start = end + 1;
  }
  return values;
}

Grid GridArgument::named(OutOfRange out_of_range) const {
  Grid grid = Grid::open(name, out_of_range);
  warn(shadowing(name, grid));
  return grid;
}

Grid GridArgument::changed(const Grid& grid, GridNeeds needs) const {
  if (changes.none()) return grid;
  const ProgressBar bar("building");
  needs.progress = bar.callback();
  return changed_grid(grid, changes, needs);
}

void add_changes(Options& options, CardChanges& changes) {
  options.add("--isr", "MODEL", changes.isr,
              "Use this model of ISR, such as radiator, in place of the card's [isr]");
  options.add("--set", "KEY=VALUE", changes.set,
              "Change a key of the card, as isr.model=dglap or beams.spread=0.1%. May be repeated");
}

void add_grid(Options& options, GridArgument& grid) {
  options.add("GRID", "", grid.name, "A grid file, or a name from `beamgrid list`").required();
  add_changes(options, grid.changes);
}

void add_request(Options& options, xsec::Request& request) {
  using Given = const std::string&;
  const Option list = options.parsed(
      "--sqrt-s", "E[,E...]", [&](Given text) { request.energies = parse_energies(text); },
      "The collider's energy in GeV (default: the grid's). A list is printed as CSV");
  options
      .parsed(
          "--scan", "LOW:HIGH[:POINTS]", [&](Given text) { request.energies = parse_scan(text); },
          "Evenly spaced energies in GeV (51 by default), printed as CSV")
      .excludes(list);
  options.parsed(
      "--min-mass", "M[,M...]", by_energy("min_mass", request.min_mass, request.min_masses),
      "Leave out masses below this, in GeV: one for all energies, or one for each (default: "
      "10 for the processes mumu, hadrons and higgs, else no cut)");
  options.parsed(
      "--mu", "MU", [&](Given text) { parse_mu(text, request); },
      "The scale of the ISR in GeV, or shat for each collision's own mass (default: sqrt(s))");
  options.add("--pol-minus", "P", request.pol_minus,
              "The negative beam's polarisation: -1 is left-handed (default: the grid's)");
  options.add("--pol-plus", "P", request.pol_plus, "The same for the positive beam");
  const Option spread = options.parsed(
      "--spread", "S", [&](Given text) { parse_spread(text, request); },
      "A Gaussian energy spread in place of the grid's: of each beam, as 0.001, 0.1% or "
      "minus=0.19%,plus=0.15% (or PLUS,MINUS), or of sqrt(s), as 4.1MeV");
  options
      .parsed("--spreads", "S[,S...]", by_energy("spreads", request.spread_in_gev, request.spreads),
              "The rms of sqrt(s) in GeV, or with a unit: one for all energies, or one for each")
      .excludes(spread);
  options.add("--spread-correlation", "RHO", request.spread_correlation,
              "The correlation of the two beams' spreads (default: the grid's)");
  options.threads(request.threads);
}

Option add_partons(Options& options, PerBeam<int>& partons) {
  return options.parsed(
      "--partons", "PLUS,MINUS", [&](const std::string& text) { partons = parse_partons(text); },
      partons_help);
}

Option add_partons(Options& options, xsec::Request& request) {
  const auto read = [&request, first = std::make_shared<bool>(true)](const std::string& text) {
    (std::exchange(*first, false) ? request.partons : request.more_partons.emplace_back()) =
        parse_partons(text);
  };
  return options.repeated("--partons", "PLUS,MINUS", read,
                          partons_help + std::string(". Repeat it to sum over several pairs"));
}

void add_vary(Options& options, std::optional<VariationSizes>& sizes, const std::string& help) {
  const VariationSizes usual;
  const Option vary = options.flag(
      "--vary", [&] { sizes.emplace(); }, help);
  const auto read = [&](const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      throw ArgumentError("--size takes SOURCE=SIZE, for scale, spread, loss or emission");
    if (sizes) set_size(*sizes, text.substr(0, equals), parse_size(text.substr(equals + 1)));
  };
  options
      .repeated("--size", "SOURCE=SIZE", read,
                fmt::format("The size of a variation. May be repeated (default: scale={}, "
                            "spread={}, loss={}, emission={})",
                            usual.scale, usual.spread, usual.loss, usual.emission))
      .needs(vary);
}

}  // namespace beamgrid::cli
