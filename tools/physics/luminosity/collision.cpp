#include "tools/physics/luminosity/collision.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "beamgrid/sampling.hpp"
#include "formats/card/isr_parameters.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {

bool own_leptons(const Metadata& grid, PerBeam<int> partons) {
  return std::ranges::all_of(both_beams, [&](Beam beam) {
    return partons[beam] == own_lepton || partons[beam] == beam_lepton(beam, grid.lepton);
  });
}

std::string partons_warning(PerBeam<int> partons, const Metadata& grid) {
  if (partons.plus != grid.lepton && partons.minus != -grid.lepton) return "";
  return fmt::format(
      "{} takes from a beam the antiparticle of its own lepton, which is rare in it. The positive "
      "beam comes first: did you mean {}?",
      spell::setting("partons", fmt::format("{},{}", partons.plus, partons.minus)),
      spell::setting("partons", fmt::format("{},{}", partons.minus, partons.plus)));
}

std::string with_evolution(const Metadata& grid) {
  std::vector<spell::Setting> settings{{"set", "isr.model=dglap"}, {"set", "isr.order=ll"}};
  // The radiator has keys that the evolution does not take.
  if (scale_is_mass(grid)) settings.front() = {"isr", "dglap"};
  // Without their own densities, beam photons would be counted too high.
  if (!std::ranges::all_of(grid.components, of_two_leptons))
    settings.push_back({"set", "isr.resolved_photons=true"});
  return spell::settings(settings);
}

std::string missing_photons(const Metadata& grid, PerBeam<int> partons) {
  if (partons.plus != pdg::photon && partons.minus != pdg::photon) return "";
  const auto has_lepton = [&](const Component& component) {
    return std::ranges::any_of(both_beams, [&](Beam beam) {
      return partons[beam] == pdg::photon && component.particle[beam] != pdg::photon;
    });
  };
  const bool leptons_only = isr_parameters_of(grid).model == "ll" || scale_is_mass(grid);
  if (!leptons_only || std::ranges::none_of(grid.components, has_lepton)) return "";
  return fmt::format(
      "grid {} has the photons of beamstrahlung, but not those of ISR, which are often the most. "
      "To include them, give {}",
      grid.name, with_evolution(grid));
}

PerBeam<double> chosen_polarisation(const Metadata& grid, PerBeam<std::optional<double>> given) {
  return {given.plus.value_or(grid.polarisation.plus),
          given.minus.value_or(grid.polarisation.minus)};
}

std::string check_polarisation(const Metadata& grid, PerBeam<int> partons,
                               PerBeam<double> polarisation) {
  if (has_states(grid)) {
    if (polarisation.plus == grid.polarisation.plus &&
        polarisation.minus == grid.polarisation.minus)
      return "";
    throw ArgumentError(fmt::format(
        "{}its densities are those of beams with P- = {:g}, P+ = {:g}. For another polarisation, "
        "give {}",
        about(grid), grid.polarisation.minus, grid.polarisation.plus,
        spell::settings({{"set", fmt::format("beams.polarisation.minus={}", polarisation.minus)},
                         {"set", fmt::format("beams.polarisation.plus={}", polarisation.plus)}})));
  }
  if (grid.has_helicity || (polarisation.plus == 0 && polarisation.minus == 0)) return "";
  const IsrParameters isr = isr_parameters_of(grid);
  const bool dglap = isr.model == "dglap";
  if (isr.order == "nll") {
    throw ArgumentError(about(grid) +
                        "polarised beams need ISR at LL: a lepton's helicity can flip at NLL, and "
                        "beamgrid has no helicity densities at that order. Use an LL grid");
  }
  const std::string advice = "it needs a grid with helicity = true, so give " +
                             (dglap ? "" : with_evolution(grid) + " and ") +
                             spell::setting("set", "isr.helicity=true");
  for (const Beam beam : both_beams) {
    const int parton = partons[beam];
    if (polarisation[beam] == 0 || parton == 0 || parton == beam_lepton(beam, grid.lepton))
      continue;
    for (const Component& component : grid.components) {
      if (component.particle[beam] != parton) continue;
      throw ArgumentError(fmt::format(
          "{}beam {} is polarised, and the polarisation of its beamstrahlung photons is not known",
          about(grid), beam_sign(beam)));
    }
    throw ArgumentError(
        fmt::format("{}beam {} is polarised, and the helicity of parton {} in it is not known: {}",
                    about(grid), beam_sign(beam), parton, advice));
  }
  if (!dglap) return "";
  return fmt::format(
      "grid {} has no helicity densities, so leptons from pair creation are given the beam's "
      "polarisation too. To follow their helicity, {}",
      grid.name, advice);
}

void warn_of_states(const Metadata& grid, std::span<const PerBeam<int>> pairs,
                    double lowest_scale) {
  if (!has_states(grid)) return;
  constexpr int top = 6, z_boson = 23, z_photon = 2223;
  constexpr double far_above_w = 250;
  for (const Beam beam : both_beams) {
    const auto any = [&](const auto& holds) {
      return std::ranges::any_of(pairs, [&](PerBeam<int> pair) { return holds(pair[beam]); });
    };
    const bool weak = any([](int parton) {
      const int code = std::abs(pdg_code(parton));
      return code >= z_boson || code == top || code == 12 || code == 14 || code == 16;
    });
    if (weak && lowest_scale < far_above_w) {
      warn(
          fmt::format("the mass or the scale reaches below {:g} GeV. So close to the W's mass, the "
                      "densities of W, Z, h, t and neutrinos hold only to a factor of a few",
                      far_above_w));
    }
    const bool neutral = any([](int parton) {
      const int code = pdg_code(parton);
      return (code == z_boson || code == pdg::photon) &&
             !(is_state(parton) && helicity_of(parton) == 0);
    });
    if (neutral && !any([](int parton) { return pdg_code(parton) == z_photon; })) {
      warn(fmt::format(
          "a transverse Z and a photon interfere, and their mixed density, code {}, is as "
          "large as that of the Z. This result leaves it out: add a run with that "
          "parton, whose sigma has Re(M_photon M_Z*)",
          z_photon));
    }
  }
}

void check_scale(const Metadata& grid, double mu) {
  constexpr double slack = 1 + 1e-12;
  if (!grid.has_isr ||
      (mu > 0 && mu * mu * slack >= grid.mu2_min && mu * mu <= grid.mu2_max * slack))
    return;
  const double low = std::sqrt(grid.mu2_min);
  const double high = std::sqrt(grid.mu2_max);
  std::string text = fmt::format("{}mu = {:g} GeV is outside the range from {:g} to {:g} GeV",
                                 about(grid), mu, low, high);
  if (mu > 0) {
    const std::string range = fmt::format("'nodes.mu=[{:.2g},{:.2g}]'", mu < low ? mu / 2 : low,
                                          mu > high ? 2 * mu : high);
    text += ". To widen it, give " + spell::setting("set", range);
  }
  throw RangeError(text);
}

std::optional<double> nominal_sqrt_s(const Metadata& grid) {
  const double sqrt_s = machine_sqrt_s(grid);
  return sqrt_s > 0 ? std::optional(sqrt_s) : std::nullopt;
}

double folding_shift(const Metadata& grid) {
  return std::log(raised_by_folding(grid, Beam::plus) * raised_by_folding(grid, Beam::minus));
}

double chosen_sqrt_s(const Metadata& grid, std::optional<double> sqrt_s) {
  if (!sqrt_s) sqrt_s = nominal_sqrt_s(grid);
  if (sqrt_s) return *sqrt_s;
  throw ArgumentError(
      fmt::format("grid {} gives no beam energy: give {}", grid.name, spell::parameter("sqrt_s")));
}

PerBeam<double> beam_energies(const Metadata& grid, std::optional<double> sqrt_s) {
  const double chosen = chosen_sqrt_s(grid, sqrt_s);
  const std::optional<double> nominal = nominal_sqrt_s(grid);
  const double angle = head_on_factor(grid.crossing_angle);
  if (!nominal) return {chosen / 2 / angle, chosen / 2 / angle};
  const double factor = chosen / *nominal / angle;
  return {grid.energy.plus * factor, grid.energy.minus * factor};
}

bool of_two_leptons(const Component& component) {
  return component.particle.plus != pdg::photon && component.particle.minus != pdg::photon;
}

double weight_sum(const Metadata& grid) {
  double leptons = 0;
  double all = 0;
  for (const Component& component : grid.components) {
    all += component.weight;
    if (of_two_leptons(component)) leptons += component.weight;
  }
  return std::ranges::any_of(grid.components, of_two_leptons) ? leptons : all;
}

std::optional<std::string> weight_warning(const Metadata& grid, double tolerance) {
  const double sum = weight_sum(grid);
  // A photon collider's luminosity may be relative to anything.
  if (std::abs(sum - 1) <= tolerance || std::ranges::none_of(grid.components, of_two_leptons))
    return std::nullopt;
  return fmt::format(
      "the weights sum to {:.6g}, far from 1. They are left as given, and scale every cross "
      "section",
      sum);
}

bool has_beamstrahlung(const Metadata& grid) {
  return std::any_of(grid.components.begin(), grid.components.end(),
                     [](const Component& c) { return !c.delta.plus || !c.delta.minus; });
}

bool needs_its_energy(const Metadata& grid) {
  return grid.energy.plus > 0 && has_beamstrahlung(grid);
}

bool has_spread(const Metadata& grid) {
  return !grid.spread.plus.none() || !grid.spread.minus.none();
}

bool is_polarised(const Metadata& grid) {
  return grid.polarisation.plus != 0 || grid.polarisation.minus != 0;
}

std::string energy_warning(const Metadata& grid, double sqrt_s) {
  const std::optional<double> nominal = nominal_sqrt_s(grid);
  if (!nominal || !has_beamstrahlung(grid) || std::fabs(sqrt_s / *nominal - 1) <= 0.1) return "";
  return fmt::format(
      "the beam spectrum of grid {} is that of sqrt(s) = {:g} GeV, and is used unchanged at {:g} "
      "GeV",
      grid.name, *nominal, sqrt_s);
}

}  // namespace beamgrid
