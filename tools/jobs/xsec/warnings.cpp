#include "tools/jobs/xsec/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/card/isr_parameters.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::xsec {
namespace {

// A guess is worth a warning if this share of a result rests on it.
constexpr double noticeable = 1e-5;

// "at sqrt(s) = 240 GeV, TEXT" or "at 3 energies from 240 to 250 GeV, TEXT", or "" if at none.
template <class Test>
std::string where(const std::vector<Result>& results, const Test& holds, const std::string& text) {
  std::vector<double> energies;
  for (const Result& result : results) {
    if (holds(result)) energies.push_back(result.sqrt_s);
  }
  if (energies.empty()) return "";
  if (energies.size() == 1)
    return fmt::format("at sqrt(s) = {:.9g} GeV, {}", energies.front(), text);
  const auto [low, high] = std::minmax_element(energies.begin(), energies.end());
  return fmt::format("at {} energies from {:.9g} to {:.9g} GeV, {}", energies.size(), *low, *high,
                     text);
}

double largest(const std::vector<Result>& results, double Result::*share) {
  double most = 0;
  for (const Result& result : results) most = std::max(most, result.*share);
  return most;
}

// The luminosity below a table's first row is at most 1. So σ in that row bounds what is left out,
// if σ is flat below it.
std::string cut_by_table(const Process& process, const Request& request,
                         const std::vector<Result>& results) {
  if (request.min_mass || !request.min_masses.empty() || process.known_from == 0) return "";
  const double first = process.sigma(process.known_from * process.known_from);
  const auto matters = [&](const Result& r) {
    return std::fabs(first) > noticeable * std::fabs(r.full.value);
  };
  if (std::none_of(results.begin(), results.end(), matters)) return "";
  return fmt::format(
      "the table cuts the integral: {0} starts at {1:.9g} GeV, where sigma is {2:.4g} and not 0, "
      "and collisions that radiate to a lower mass are left out. Extend it down to where sigma is "
      "0, or give {3} if that cut is meant",
      process.name, process.known_from, first,
      spell::setting("min_mass", fmt::format("{:.9g}", process.known_from)));
}

// Names the cause at each energy where the result is 0.
void warn_of_zeros(const Process& process, const Request& request,
                   const std::vector<Result>& results) {
  const auto below_threshold = [&](const Result& r) { return r.sqrt_s <= process.threshold; };
  const auto below_cut = [&](const Result& r) {
    return !below_threshold(r) && r.sqrt_s <= r.min_mass;
  };
  const auto unseen = [&](const Result& r) {
    return !below_threshold(r) && !below_cut(r) && r.born == 0 && r.isr.value == 0 &&
           r.full.value == 0;
  };
  warn(where(results, below_threshold,
             fmt::format("the energy is not above the threshold of {}, {:.9g} GeV", process.name,
                         process.threshold)));
  warn(where(
      results, below_cut,
      "the energy is not above the cut on the mass" +
          (request.min_masses.empty() ? fmt::format(", {:.9g} GeV", request.cut(process)) : "")));
  warn(where(results, unseen,
             fmt::format("sigma is 0 wherever it was tried{}. The energy may be below the "
                         "threshold. If sigma has a narrow peak, write its mass as a number",
                         request.polarised() ? ", with this polarisation" : "")));
}

void warn_of_inaccuracies(const Process& process, const std::vector<Result>& results) {
  const auto past_table = [](const Result& r) { return r.past_table > noticeable; };
  const auto rough_sigma = [](const Result& r) { return r.sigma_error > goal; };
  const auto rough_grid = [&](const Result& r) { return !r.converged() && !rough_sigma(r); };
  const std::string missed =
      fmt::format("the quadrature did not converge: its error is up to {:.1e}",
                  largest(results, &Result::quadrature_error));
  warn(where(
      results, past_table,
      fmt::format("the energy spread takes up to {:.1e} of the result from above the end of {}, "
                  "{:.9g} GeV. Sigma is taken to be constant there, and that part counts as error",
                  largest(results, &Result::past_table), process.name, process.known_to)));
  warn(where(results, rough_sigma, missed + ". Is sigma singular or noisy?"));
  warn(where(results, rough_grid,
             missed + ". The grid's tables are too rough: build it with a smaller " +
                 spell::parameter("tolerance")));
}

// The height of a resonance goes as (Γ/M)^2β, and so is sensitive to the α in β.
std::string wrong_alpha(const Metadata& grid, const Process& process,
                        const std::vector<Result>& results) {
  constexpr double alpha_0 = 1 / 137.036;
  const auto near_peak = [&](const Result& r) {
    return std::fabs(r.sqrt_s / process.resonance - 1) < 0.1;
  };
  if (process.resonance == 0 || !grid.has_isr ||
      std::none_of(results.begin(), results.end(), near_peak))
    return "";
  const IsrParameters isr = isr_parameters_of(grid);
  const bool fixed = isr.model == "ll" || scale_is_mass(grid);
  if (fixed && std::fabs(isr.alpha / alpha_0 - 1) < 0.005) return "";
  return fmt::format(
      "the ISR of grid {} does not use alpha(0) = 1/137.036, with which real photons couple, and "
      "that moves the peak of a Born cross section by 1 to 4%. Give {}{}",
      grid.name, spell::setting("isr", "radiator"),
      isr.model == "ll" ? ", or stay at LL with " + spell::setting("set", "isr.alpha=1/137.036")
                        : "");
}

// In a ring, the balance of radiation and damping makes the relative spread grow as the energy.
void warn_of_spread(const Metadata& grid, const Request& request, double sqrt_s) {
  const double nominal = machine_sqrt_s(grid);
  const double plus = rms(grid.spread.plus) * sqrt_s / nominal;
  const double minus = rms(grid.spread.minus) * sqrt_s / nominal;
  const std::string widths =
      plus == minus ? fmt::format("{:.4g}", plus) : fmt::format("{:.4g},{:.4g}", plus, minus);
  warn(
      fmt::format("the relative energy spread of grid {} is that of sqrt(s) = {:g} GeV, and is "
                  "used unchanged{}. "
                  "In a ring it grows as the energy: at {:g} GeV, give {}",
                  grid.name, nominal, request.energies.size() > 1 ? " at all energies" : "", sqrt_s,
                  spell::setting("spread", widths)));
}

// How far √s is from the energy for which the grid's spread holds, or 0 if that spread is not used.
double spread_offset(const Metadata& grid, const Request& request, double sqrt_s) {
  const std::optional<double> nominal = nominal_sqrt_s(grid);
  return nominal && has_spread(grid) && !request.changes_spread() ? std::fabs(sqrt_s / *nominal - 1)
                                                                  : 0;
}

std::string wrong_scale(const Metadata& grid, const Request& request) {
  if (scale_is_mass(grid) && !request.mu_is_mass) {
    return fmt::format(
        "the radiator holds only where mu is each collision's mass. A fixed mu errs by "
        "1e-4 to 1e-3, and by 5% with the return to a resonance. Leave out {}",
        spell::parameter("mu"));
  }
  const auto photon = [](PerBeam<int> pair) {
    return pair.plus == pdg::photon || pair.minus == pdg::photon;
  };
  if (!request.mu_is_mass || isr_parameters_of(grid).model != "dglap" ||
      std::ranges::none_of(request.pairs(), photon))
    return "";
  return fmt::format(
      "{} gives too few photons from ISR at small x, by a third for two of them at a "
      "twentieth of sqrt(s): their logarithm holds the photon's virtuality, and not "
      "the mass. Leave out {}",
      spell::setting("mu", "shat"), spell::parameter("mu"));
}

}  // namespace

void warn_of_beams(const Metadata& grid, const Request& request, bool with_isr) {
  const auto [low, high] = std::ranges::minmax(request.energies);
  const std::string too_high = energy_warning(grid, high);
  warn(too_high.empty() ? energy_warning(grid, low) : too_high);
  // The warning above covers the spread of a grid with beamstrahlung.
  const double furthest =
      spread_offset(grid, request, high) > spread_offset(grid, request, low) ? high : low;
  if (spread_offset(grid, request, furthest) > 0.1 && !has_beamstrahlung(grid))
    warn_of_spread(grid, request, furthest);
  if (request.more_partons.empty()) warn(partons_warning(request.partons, grid));
  for (const PerBeam<int> pair : request.pairs()) {
    if (with_isr) warn(missing_photons(grid, pair));
  }
  if (with_isr) warn(wrong_scale(grid, request));
  warn(weight_warning(grid, 0.005).value_or(""));
}

void warn_of_results(const Metadata& grid, const Process& process, const Request& request,
                     const std::vector<Result>& results) {
  for (const std::string& text : process.warnings) warn(text);
  warn_of_beams(grid, request);
  warn(check_polarisation(grid, request.partons, request.polarisation));
  // Where the spread shapes the result, even a small step in the energy matters.
  const auto shift = [&](const Result& r) {
    const double smeared = r.spread_only.value_or(Estimate{r.born, 0}).value;
    const double size =
        std::max({std::fabs(smeared), std::fabs(r.born), std::fabs(r.full.value), 1e-300});
    return spread_offset(grid, request, r.sqrt_s) * std::fabs(smeared - r.born) / size;
  };
  const Result& worst = *std::ranges::max_element(results, {}, shift);
  if (shift(worst) > 0.01) warn_of_spread(grid, request, worst.sqrt_s);
  const Result& lightest = *std::ranges::min_element(results, {}, &Result::lowest_mass);
  warn_of_states(grid, request.pairs(), std::min(lightest.lowest_mass, lightest.mu));
  warn(cut_by_table(process, request, results));
  warn(wrong_alpha(grid, process, results));
  warn_of_model(grid, process, request, results);
  warn_of_zeros(process, request, results);
  warn_of_inaccuracies(process, results);
}

void check_polarised_weights(const Metadata& grid, const Request& request, bool with_isr) {
  if (has_states(grid)) check_polarisation(grid, request.partons, request.polarisation);
  if (!request.polarised() || has_states(grid)) return;
  if (grid.has_helicity && with_isr) {
    throw ArgumentError(fmt::format(
        "{}its polarised beams have a luminosity for each pair of helicities, which "
        "one set of weights can't hold. Use {}, or give {}",
        about(grid), spell::job("xsec"), spell::settings({{"pol_minus", "0"}, {"pol_plus", "0"}})));
  }
  for (const PerBeam<int> pair : request.pairs()) {
    if (with_isr) warn(check_polarisation(grid, pair, request.polarisation));
  }
  warn(
      fmt::format("the weights are the same for any polarisation: sigma must be that of beams "
                  "with P- = {:g}, P+ = {:g}",
                  request.polarisation.minus, request.polarisation.plus));
}

}  // namespace beamgrid::xsec
