#include "formats/grid/identity.hpp"

#include <fmt/ranges.h>

#include <filesystem>

#include "formats/card/open_card.hpp"
#include "libgrid/internal/access.hpp"

namespace beamgrid {

Json::Members identity_members(const Grid& grid) {
  return {{"grid", grid.metadata().name},
          {"id", grid.id()},
          {"card_changes", Json::array_of(changes_to_shipped_card(grid.metadata()))},
          {"version", version()}};
}

std::string identity_line(const Grid& grid) {
  const std::string line =
      fmt::format("{}@{}, beamgrid {}", grid.metadata().name, grid.id(), version());
  const std::vector<std::string> changes = changes_to_shipped_card(grid.metadata());
  return changes.empty()
             ? line
             : fmt::format("{}, changed in the shipped card: {}", line, fmt::join(changes, "; "));
}

std::string shadowing(const std::string& name, const Grid& grid) {
  namespace fs = std::filesystem;
  // A user who gives a path, a file's name or an id knows which grid is meant.
  if (name.find_first_of("/@") != std::string::npos) return "";
  const fs::path shipped = fs::path(search_path().back()) / (name + ".h5");
  std::error_code absent;
  if (!fs::is_regular_file(shipped, absent)) return "";
  const std::string found = find_grid(name);
  if (fs::equivalent(shipped, found, absent)) return "";
  try {
    const std::string id = Grid::open(shipped.string()).id();
    if (id == grid.id()) return "";
    return fmt::format(
        "{0} is {1} here, with the id {2}. It shadows the shipped grid of that name, whose id is "
        "{3}. Give it another name, or say that you mean it with {0}@{2}",
        name, found, grid.id(), id);
  } catch (const Error&) {
    return "";  // A damaged installation must not stop a job on the user's own grid.
  }
}

}  // namespace beamgrid
