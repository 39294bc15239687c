#include <fmt/ranges.h>

#include <array>
#include <string_view>

#include "beamgrid/grid.hpp"
#include "formats/card/open_card.hpp"
#include "formats/grid/identity.hpp"
#include "tools/front/cli/command.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid::cli::list_command {
namespace {

struct Arguments {};

constexpr std::array headings{
    "Today's designs. `beamgrid info NAME` says what each rests on:",
    "\nThe fits of arXiv:2108.10261, as in MadGraph. They are of older designs, without a spread:",
    "\nOther grids:"};

/// An index into `headings`.
std::size_t group_of(std::string_view name) {
  for (const std::string_view machine :
       {"fccee-", "cepc-", "ilc-", "lcf-", "clic-", "c3-", "halhf-", "muon-"}) {
    // MACHINE-STAGE-YEAR
    const std::size_t year = name.find_last_not_of("0123456789");
    if (name.starts_with(machine) && year + 5 == name.size() && year > machine.size()) return 0;
  }
  for (const std::string_view collider :
       {"fcce240", "fcce365", "cepc240", "ilc250", "ilc500", "clic3000"}) {
    if (name == fmt::format("{}ll", collider) || name == fmt::format("{}nll", collider)) return 1;
  }
  return 2;
}

std::string summary_of(const std::string& name) {
  try {
    const Grid grid = Grid::open(name);
    const Metadata& metadata = grid.metadata();
    const std::optional<double> sqrt_s = nominal_sqrt_s(metadata);
    const std::size_t group = group_of(name);
    const std::vector<std::string> changes = changes_to_shipped_card(metadata);
    warn(shadowing(name, grid));
    return fmt::format(
        "{:>11}  {}{}  [id {}{}]", sqrt_s ? fmt::format("{:.5g} GeV", *sqrt_s) : "any energy",
        metadata.description.substr(0, metadata.description.find('\n')),
        group == 1                             ? " (the paper's fit)"
        : group == 2 && !metadata.note.empty() ? " (see its note in `beamgrid info`)"
                                               : "",
        grid.id(), changes.empty() ? "" : fmt::format(", changed: {}", fmt::join(changes, "; ")));
  } catch (const Error& error) {
    return fmt::format("unreadable: {}", error.cause());
  }
}

// The headings go to stderr, so that every line of stdout starts with a grid's name.
Status list(Arguments /*none*/) {
  std::array<std::string, headings.size()> groups;
  for (const std::string& name : available_grids()) {
    groups[group_of(name)] += fmt::format("{:<16} {}\n", name, summary_of(name));
  }
  for (std::size_t k = 0; k < groups.size(); ++k) {
    if (groups[k].empty()) continue;
    tell(headings[k]);
    print(groups[k]);
  }
  for (const std::string& folder : search_path()) tell(fmt::format("Searched {}", folder));
  tell(fmt::format("This is beamgrid {}. NAME@ID opens a grid only if it has that id.", version()));
  return Status::done;
}

const bool registered = register_command(
    {"list", "List the grids in BEAMGRID_PATH and the installed ones", "beamgrid list"},
    +[](Options&, Arguments&) {}, list);

}  // namespace
}  // namespace beamgrid::cli::list_command
