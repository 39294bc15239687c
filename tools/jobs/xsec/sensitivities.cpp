#include <fmt/format.h>

#include <algorithm>

#include "formats/card/isr_parameters.hpp"
#include "formats/card/open_card.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/xsec/report.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::xsec {
namespace {

// Why the variation of this name would give no meaningful shift, or "" if it applies.
std::string why_not(const std::string& name, const Metadata& grid, const Request& request) {
  const std::vector<PerBeam<int>> pairs = request.pairs();
  const auto photons = [](PerBeam<int> pair) {
    return (pdg_code(pair.plus) == pdg::photon) + (pdg_code(pair.minus) == pdg::photon);
  };
  const bool beam_photons = !std::ranges::all_of(grid.components, of_two_leptons);
  if (name.starts_with("loss_") || name.starts_with("emission_")) {
    return beam_photons && std::ranges::any_of(pairs, photons)
               ? "it changes the leptons, and leaves the photons of beamstrahlung as they are"
               : "";
  }
  if (name.starts_with("spread_")) return "";
  const bool leptons_only = isr_parameters_of(grid).model == "ll" || scale_is_mass(grid);
  if (leptons_only &&
      std::ranges::all_of(pairs, [&](PerBeam<int> pair) { return photons(pair) == 2; }))
    return "the photons of this grid have no ISR";
  if (name == "isr_model" && !request.own_leptons(grid))
    return "the radiator is for the annihilation of the two leptons";
  return "";
}

class Varier {
 public:
  Varier(const Grid& grid, const Process& process, const Request& request)
      : grid_(grid.metadata()), process_(process), request_(request) {}

  void leave_out(const std::string& name, const std::string& reason) {
    all.left_out.push_back({name, reason});
  }

  /// The grid is built only if the variation applies.
  void add(const std::string& name, const std::string& change, const Request& request,
           const std::function<Grid()>& grid) {
    if (const std::string reason = why_not(name, grid_, request_); !reason.empty())
      return leave_out(name, reason);
    try {
      // A variation would only repeat the warnings of the central result.
      const WarningSink unheard;
      all.shifts.push_back({name, change, cross_sections(grid(), process_, request)});
    } catch (const Error& error) {
      leave_out(name, "it can't be computed: " + std::string(error.cause()));
      warn(fmt::format("the variation {} can't be computed: {}", name, error.cause()));
    }
  }

  Sensitivities all;

 private:
  const Metadata& grid_;
  const Process& process_;
  const Request& request_;
};

bool covers(const Metadata& grid, const Request& request, const Process& process) {
  const auto [low, high] = std::ranges::minmax(request.energies);
  const double lowest =
      request.mu_is_mass ? std::max(request.cut(process), process.threshold) : low;
  return std::pow(request.mu_at(lowest > 0 ? lowest : low), 2) >= grid.mu2_min &&
         std::pow(request.mu_at(high), 2) <= grid.mu2_max;
}

}  // namespace

Sensitivities sensitivities(const Grid& grid, const VariedGrid& varied_grid,
                            const VariationSizes& sizes, const Process& process,
                            const Request& request) {
  const Metadata& metadata = grid.metadata();
  const Card card = card_of(metadata);
  Varier varier(grid, process, request);
  if (const std::optional<VariedCard> radiator = with_radiator(card)) {
    Request other = request;
    other.mu.reset();
    other.mu_is_mass = true;
    varier.add(radiator->name, radiator->change, other,
               [&] { return varied_grid(radiator->card, &other); });
  }
  if (scale_is_mass(metadata)) varier.leave_out("scale", "the radiator has no free scale");
  for (const Variation& scale : varied_scales(grid, sizes)) {
    Request other = request;
    other.mu_factor *= scale.mu_factor;
    varier.add(scale.name, scale.change, other,
               [&] { return covers(metadata, other, process) ? grid : varied_grid(card, &other); });
  }
  for (const VariedCard& varied : varied_cards(card, sizes)) {
    if (request.changes_spread() && varied.name.starts_with("spread_")) continue;
    if (request.polarised() && isr_parameters_of(varied.card).order == "nll") {
      varier.leave_out(varied.name, "there are no helicity densities at NLL");
      continue;
    }
    varier.add(varied.name, varied.change, request,
               [&] { return varied_grid(varied.card, nullptr); });
  }
  bool any_spread = false;
  for (std::size_t k = 0; k < request.energies.size(); ++k)
    any_spread |= !request.spread_at(k, metadata).none();
  for (const int sign : {1, -1}) {
    if (!request.changes_spread() || !any_spread) break;
    Request other = request;
    other.spread_factor *= 1 + sign * sizes.spread;
    varier.add(sign > 0 ? "spread_up" : "spread_down",
               fmt::format("spread * {:g}", 1 + sign * sizes.spread), other, [&] { return grid; });
  }
  return varier.all;
}

}  // namespace beamgrid::xsec
