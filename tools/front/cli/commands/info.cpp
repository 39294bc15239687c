#include <fmt/ranges.h>

#include <cmath>

#include "beamgrid/grid.hpp"
#include "formats/card/open_card.hpp"
#include "formats/grid/identity.hpp"
#include "formats/text/particles.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/key_figures.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::cli::info_command {
namespace {

struct Arguments {
  GridArgument grid;
  bool json = false;
  bool card = false;
};

const char* lepton_name(const Metadata& grid) {
  return particle_of(grid.lepton).name;
}

std::string beam_text(const Metadata& grid, Beam beam) {
  const double energy = grid.energy[beam] / head_on_factor(grid.crossing_angle);
  std::string text = energy > 0 ? fmt::format("{:g} GeV", energy) : "any energy";
  if (const Spread& spread = grid.spread[beam]; !spread.none()) {
    text += fmt::format(", {} spread of {:.3g}%", spread.sigma > 0 ? "Gaussian" : "tabulated",
                        100 * rms(spread));
  }
  if (grid.polarisation[beam] != 0) {
    text += fmt::format(", polarisation {:+g}%", 100 * grid.polarisation[beam]);
  }
  text += ", partons";
  for (const int parton : grid.partons[beam]) text += fmt::format(" {}", parton);
  return text;
}

std::string profile_text(const Component& component, Beam beam) {
  if (component.delta[beam]) return "delta";
  return fmt::format("{}kappa = {:.4g}", component.particle[beam] == pdg::photon ? "photon, " : "",
                     component.kappa[beam]);
}

// Breaks lines at the first space past a width, so that a long note reads as a paragraph.
std::string wrapped(std::string text) {
  constexpr std::size_t width = 72;
  std::size_t column = 0;
  for (char& c : text) {
    if (c == ' ' && column >= width) c = '\n';
    column = c == '\n' ? 0 : column + 1;
  }
  return text;
}

std::string spread_text(const Metadata& grid, const luminosity::KeyFigures& figures) {
  if (figures.spread == 0) return "none";
  std::string text = fmt::format("{:.3g}% of sqrt(s)", 100 * figures.spread);
  if (figures.sqrt_s)
    text += fmt::format(", or {:.4g} MeV", 1e3 * figures.spread * *figures.sqrt_s);
  if (grid.spread_correlation != 0) {
    text += fmt::format(", with a correlation of {:g} between the beams", grid.spread_correlation);
  }
  return text;
}

std::string folding_text(const Metadata& grid) {
  if (!grid.folded) return "";
  // The raised energies are printed in full, since the peak of the spread is narrow.
  return fmt::format(
      "the densities hold the spread of beams of {:g} (+) and {:g} (-) GeV.\n"
      "Give a generator {} GeV for beam + and {} GeV for beam -, and no spread",
      grid.nominal_energy.plus, grid.nominal_energy.minus, grid.energy.plus, grid.energy.minus);
}

std::string angle_text(const Metadata& grid) {
  if (grid.crossing_angle == 0) return "";
  std::string angle = fmt::format("{:g} mrad in all", 1e3 * grid.crossing_angle);
  if (grid.folded || grid.energy.plus == 0) return angle;
  return fmt::format("{}.\nGive a generator head-on beams of {:.9g} GeV (+) and {:.9g} GeV (-)",
                     angle, grid.energy.plus, grid.energy.minus);
}

std::string text_of(const Grid& opened, const luminosity::KeyFigures& figures,
                    const std::string& path) {
  const Metadata& grid = opened.metadata();
  std::string text;
  const auto line = [&text](const char* key, const std::string& value) {
    if (value.empty()) return;
    text += fmt::format("{:<13}", key);
    for (const char c : value) text += c == '\n' ? "\n             " : std::string(1, c);
    text += '\n';
  };
  line("name", grid.name);
  line("id", opened.id());
  line("changed", fmt::format("{}", fmt::join(changes_to_shipped_card(grid), "\n")));
  line("description", grid.description);
  line("note", wrapped(grid.note));
  line("file", path);
  line("lepton", lepton_name(grid));
  line("beam +", beam_text(grid, Beam::plus));
  line("beam -", beam_text(grid, Beam::minus));
  line("crossing", angle_text(grid));
  line("folded", folding_text(grid));
  if (figures.sqrt_s) line("sqrt(s)", fmt::format("{:g} GeV", *figures.sqrt_s));
  line("spread", spread_text(grid, figures));
  if (const auto& leptons = figures.leptons) {
    line("top 1%", fmt::format("{:.1f}% of the luminosity, with the spread and without ISR",
                               100 * leptons->top_1_percent));
    line("mean loss", fmt::format("{:.3g}% in beam +, {:.3g}% in beam -, to beamstrahlung",
                                  100 * leptons->mean_loss.plus, 100 * leptons->mean_loss.minus));
  }
  line("ISR", grid.isr);
  if (grid.has_helicity) line("helicity", "the grid holds the helicity densities too");
  line("range", fmt::format("{:g} <= x <= 1, {:g} <= mu <= {:g} GeV", grid.x_min,
                            std::sqrt(grid.mu2_min), std::sqrt(grid.mu2_max)));
  line("accuracy", fmt::format("{:.1e} ({})", grid.accuracy,
                               grid.tolerance > 0 ? fmt::format("tolerance {:g}", grid.tolerance)
                                                  : "fixed nodes"));
  line("built by",
       fmt::format("{}, format {}.{}", grid.builder, grid.format_major, grid.format_minor));
  line("read by", fmt::format("beamgrid {}", version()));
  line("cite", grid.citations);

  text += fmt::format("\n{:<13}{:<14}{:<26}{}\n", "component", "weight", "plus", "minus");
  for (std::size_t n = 0; n < grid.components.size(); ++n) {
    const Component& c = grid.components[n];
    text += fmt::format("{:<13}{:<14.6g}{:<26}{}\n", n, c.weight, profile_text(c, Beam::plus),
                        profile_text(c, Beam::minus));
  }
  return text + fmt::format("{:<13}{:<14.6g}over {} components\n", "sum", weight_sum(grid),
                            std::ranges::any_of(grid.components, of_two_leptons)
                                ? "the lepton-lepton"
                                : "all");
}

template <class Make>
Json per_beam(const Make& make) {
  return Json::object({{"plus", make(Beam::plus)}, {"minus", make(Beam::minus)}});
}

Json json_of(const Grid& opened, const luminosity::KeyFigures& figures, const std::string& path) {
  const Metadata& grid = opened.metadata();
  std::vector<Json> components;
  for (const Component& c : grid.components) {
    const auto profile = [&c](Beam beam) {
      return Json::object({{"particle", c.particle[beam]},
                           {"delta", c.delta[beam]},
                           {"kappa", c.delta[beam] ? Json() : Json(c.kappa[beam])}});
    };
    components.push_back(Json::object(
        {{"weight", c.weight}, {"plus", profile(Beam::plus)}, {"minus", profile(Beam::minus)}}));
  }
  const auto given = [](double value) { return value > 0 ? Json(value) : Json(); };
  const auto& leptons = figures.leptons;
  Json::Members members = identity_members(opened);
  members.insert(
      members.end(),
      {{"name", grid.name},
       {"description", grid.description},
       {"note", grid.note},
       {"file", path},
       {"format_version", Json::array({grid.format_major, grid.format_minor})},
       {"builder", grid.builder},
       {"lepton", lepton_name(grid)},
       {"energy", per_beam([&](Beam beam) { return given(grid.energy[beam]); })},
       {"spread", per_beam([&](Beam beam) { return rms(grid.spread[beam]); })},
       {"spread_correlation", grid.spread_correlation},
       {"polarisation", per_beam([&](Beam beam) { return grid.polarisation[beam]; })},
       {"folded", grid.folded},
       {"nominal_energy", per_beam([&](Beam beam) { return given(grid.nominal_energy[beam]); })},
       {"crossing_angle", grid.crossing_angle},
       {"sqrt_s", given(figures.sqrt_s.value_or(0))},
       {"sqrt_s_spread", figures.sqrt_s ? Json(figures.spread * *figures.sqrt_s) : Json()},
       {"top_1_percent", leptons ? Json(leptons->top_1_percent) : Json()},
       {"mean_loss",
        leptons ? per_beam([&](Beam beam) { return leptons->mean_loss[beam]; }) : Json()},
       {"partons", per_beam([&](Beam beam) { return Json::array_of(grid.partons[beam]); })},
       {"isr", grid.isr},
       {"has_isr", grid.has_isr},
       {"has_helicity", grid.has_helicity},
       {"x_min", grid.x_min},
       {"mu2_min", grid.mu2_min},
       {"mu2_max", grid.mu2_max},
       {"tolerance", given(grid.tolerance)},
       {"accuracy", grid.accuracy},
       {"weight_sum", weight_sum(grid)},
       {"components", Json::array(components)},
       {"citations", grid.citations},
       {"warnings", Json::array_of(warnings_so_far())}});
  return Json::object(members);
}

Status info(const Arguments& arguments) {
  const std::string path = find_grid(arguments.grid.name);
  const Grid grid = arguments.grid.open({.threads = all_cores()});
  if (arguments.card) {
    print_file(grid.metadata().card);
    return Status::done;
  }
  if (const auto warning = weight_warning(grid.metadata(), 0.02)) warn(*warning);
  const luminosity::KeyFigures figures = luminosity::key_figures(grid);
  print(arguments.json ? json_of(grid, figures, path).text() + "\n" : text_of(grid, figures, path));
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  add_grid(options, arguments.grid);
  const Option json = options.flag("--json", arguments.json, "Print JSON");
  options.flag("--card", arguments.card, "Print the card that rebuilds the grid").excludes(json);
}

const bool registered = register_command({"info", "Say what a grid holds",
                                          "beamgrid info ilc-500-2013\n"
                                          "beamgrid info fccee-zh-2025 --card > my.toml"},
                                         declare, info);

}  // namespace
}  // namespace beamgrid::cli::info_command
