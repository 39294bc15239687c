#include "tools/jobs/xsec/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/card/isr_parameters.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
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
  if (request.min_mass || process.known_from == 0) return "";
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
  const double cut = request.cut(process);
  const auto below_threshold = [&](const Result& r) { return r.sqrt_s <= process.threshold; };
  const auto below_cut = [&](const Result& r) { return !below_threshold(r) && r.sqrt_s <= cut; };
  const auto unseen = [&](const Result& r) {
    return !below_threshold(r) && !below_cut(r) && r.born == 0 && r.isr.value == 0 &&
           r.full.value == 0;
  };
  warn(where(results, below_threshold,
             fmt::format("the energy is not above the threshold of {}, {:.9g} GeV", process.name,
                         process.threshold)));
  warn(where(results, below_cut,
             fmt::format("the energy is not above the cut on the mass, {:.9g} GeV", cut)));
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
  const bool fixed = isr.model == "ll";
  if (fixed && std::fabs(isr.alpha / alpha_0 - 1) < 0.005) return "";
  return fmt::format(
      "the ISR of grid {} does not use alpha(0) = 1/137.036, with which real photons couple, and "
      "that moves the peak of a Born cross section by 1 to 4%. Use a grid of the catalogue, or "
      "build {} with {}",
      grid.name, fixed ? "this one" : "an LL one", spell::setting("set", "isr.alpha=1/137.036"));
}

}  // namespace

void warn_of_beams(const Metadata& grid, const Request& request, bool with_isr) {
  const auto [low, high] = std::ranges::minmax(request.energies);
  const std::string too_high = energy_warning(grid, high);
  warn(too_high.empty() ? energy_warning(grid, low) : too_high);
  warn(partons_warning(request.partons, grid));
  if (with_isr) warn(missing_photons(grid, request.partons));
  warn(weight_warning(grid, 0.005).value_or(""));
}

void warn_of_results(const Metadata& grid, const Process& process, const Request& request,
                     const std::vector<Result>& results) {
  for (const std::string& text : process.warnings) warn(text);
  warn_of_beams(grid, request);
  warn(check_polarisation(grid, request.partons, request.polarisation));
  warn(cut_by_table(process, request, results));
  warn(wrong_alpha(grid, process, results));
  warn_of_model(grid, process, request, results);
  warn_of_zeros(process, request, results);
  warn_of_inaccuracies(process, results);
}

}  // namespace beamgrid::xsec
