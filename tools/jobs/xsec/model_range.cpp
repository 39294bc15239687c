// Warnings for a result that lies outside the range of its model.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "formats/card/isr_parameters.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/xsec/warnings.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::xsec {
namespace {

constexpr double worth_telling = 0.01;
// Below this mass in GeV, quarks' masses and resonances matter, and α is far from its value at the
// Z.
constexpr double lowest_perturbative = 10;

// ∫dx density(x) |σ(xs)| over masses from the cut to `highest`, relative to the result. It is only
// an estimate, by the midpoint rule in ln x.
template <class Density>
double share_of(const Density& density, const Process& process, double cut, double highest,
                const Result& result) {
  constexpr int steps = 4000;
  const double s = result.sqrt_s * result.sqrt_s;
  const double low = std::log(std::max(cut * cut / s, 1e-8));
  const double step = (2 * std::log(highest / result.sqrt_s) - low) / steps;
  if (!(step > 0) || result.full.value == 0) return 0;
  std::vector<double> squares(steps);
  for (int k = 0; k < steps; ++k) squares[k] = s * std::exp(low + (k + 0.5) * step);
  const std::vector<double> sigmas = process.sigma.at(squares);
  double sum = 0;
  for (int k = 0; k < steps; ++k)
    sum += step * squares[k] / s * density(squares[k] / s) * std::fabs(sigmas[k]);
  return sum / std::fabs(result.full.value);
}

// α/2π ln(s/m²)
double log_coupling(const IsrParameters& isr, double sqrt_s) {
  return isr.alpha / std::numbers::pi * std::log(sqrt_s / isr.mass);
}

// A lepton radiates a photon, which splits into a pair. This is the lowest order, for both beams.
std::string missing_pairs(const Metadata& grid, const IsrParameters& isr, const Process& process,
                          double cut, const Result& result) {
  const auto pairs = [a = log_coupling(isr, result.sqrt_s)](double x) {
    return a * a * ((1 - x) * (4 + 7 * x + 4 * x * x) / (3 * x) + 2 * (1 + x) * std::log(x));
  };
  const double share = share_of(pairs, process, cut, result.sqrt_s, result);
  if (!(share > worth_telling)) return "";
  std::string text;
  if (isr.model == "ll") {
    text = fmt::format(
        "the closed LL form has no leptons from pairs, which would add about {:.0f}% at sqrt(s) = "
        "{:g} GeV. To include them, give {}",
        100 * share, result.sqrt_s, with_evolution(grid));
  }
  if (result.sqrt_s < 2000 || has_states(grid)) return text;
  return fmt::format(
      "{}this ISR lacks the W and the Z in a beam. Where masses far below a sqrt(s) of several TeV "
      "count, "
      "as here, their fusion adds to the same final state. {} has them as partons, to tens of per "
      "cent. For more, use a generator's own process with the outgoing leptons or neutrinos",
      text.empty() ? "" : text + ". And ", spell::setting("isr", "sm"));
}

std::string low_masses(const IsrParameters& isr, const Process& process, double cut,
                       const Result& result) {
  const auto radiator = [a = log_coupling(isr, result.sqrt_s)](double x) {
    return 2 * a * (1 + x * x) / (1 - x);
  };
  const bool low =
      result.sqrt_s < 1.2 * lowest_perturbative
          ? result.sqrt_s > cut
          : isr.model != "none" &&
                share_of(radiator, process, cut, lowest_perturbative, result) > worth_telling;
  if (!low) return "";
  return fmt::format("{}, which is wrong at masses below {:g} GeV by 10% or more. Give {} {}",
                     process.name == "hadrons"
                         ? "hadrons is five massless quarks, with the couplings at the Z mass"
                         : "mumu has alpha at the Z mass",
                     lowest_perturbative, spell::parameter("sigma"),
                     process.name == "hadrons" ? "a table of R, such as the PDG's"
                                               : "a formula with the alpha of that energy");
}

}  // namespace

void warn_of_model(const Metadata& grid, const Process& process, const Request& request,
                   const std::vector<Result>& results) {
  const IsrParameters isr = isr_parameters_of(grid);
  const auto [lowest, highest] = std::ranges::minmax(results, {}, &Result::sqrt_s);
  const double cut = std::max(request.cut(process), process.threshold);
  if (grid.has_isr && request.own_leptons(grid))
    warn(missing_pairs(grid, isr, process, cut, highest));
  if (process.built_in && (process.name == "hadrons" || process.name == "mumu"))
    warn(low_masses(isr, process, cut, lowest));
  if (process.built_in && isr.order == "nll") {
    warn(
        fmt::format("{} is a Born cross section, and grid {} is at NLL. Without the NLO terms of "
                    "its scheme, the result is no better than LL, and depends on that scheme. Use "
                    "{}, or MadGraph's NLO code through {}",
                    process.name, grid.name, spell::setting("isr", "radiator"),
                    spell::job("export", {{"format", "emela"}})));
  }
  if (process.built_in && process.name == "mumu" && grid.lepton == pdg::muon)
    warn(
        "mumu is the s channel alone: the t channel, which dominates with muon beams, is left out");
}

}  // namespace beamgrid::xsec
