#include "formats/card/open_card.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "beamgrid/grid.hpp"
#include "formats/card/keys.hpp"
#include "formats/text/text_input.hpp"
#include "libgrid/internal/access.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t largest_card = std::size_t{16} << 20U;

// A pipe can't be read twice, and is never a grid.
bool is_grid_file(const std::string& path) {
  std::error_code absent;
  if (!std::filesystem::is_regular_file(path, absent)) return false;
  // Enough for HDF5's signature after the largest user block.
  std::string start((std::size_t{1} << 20U) + 8, '\0');
  std::ifstream(path, std::ios::binary)
      .read(start.data(), static_cast<std::streamsize>(start.size()));
  return starts_as_hdf5(start);
}

std::string brief(const toml::node* value) {
  if (value == nullptr) return " removed";
  std::ostringstream text;
  text << toml::toml_formatter(*value, toml::format_flags::relaxed_float_precision);
  std::string line = text.str();
  std::erase_if(line, [](char c) { return c == '"' || c == '\''; });
  return line.size() > 60 || line.find('\n') != std::string::npos ? " changed" : " = " + line;
}

void add_changes(const toml::table& before, const toml::table& after, const std::string& prefix,
                 std::vector<std::string>& changes) {
  toml::table keys = before;
  for (const auto& [key, value] : after) keys.insert(key, 0);
  for (const auto& entry : keys) {
    const std::string key(entry.first.str());
    if (before[key] == after[key]) continue;
    if (prefix.empty() && !card::key_names(key).empty()) {
      const auto table = [&](const toml::table& root) {
        return root[key].is_table() ? *root[key].as_table() : toml::table();
      };
      add_changes(table(before), table(after), key + '.', changes);
    } else if (!prefix.empty() || key == "component" || key == "profile") {
      changes.push_back(prefix + key + brief(after[key].node()));
    }
  }
}

}  // namespace

CardText read_card_text(const std::string& name_or_path) {
  const std::string path = name_or_path == "-" ? "-" : find_file(name_or_path, ".toml", "card");
  return {is_grid_file(path) ? Grid::open(path).metadata().card : read_text(path, largest_card),
          path};
}

Card open_card(const std::string& name_or_path) {
  const CardText file = read_card_text(name_or_path);
  return parse_card(file.text, file.source);
}

Card card_of(const Metadata& metadata) {
  return parse_card(metadata.card, "the card of " + metadata.name);
}

std::vector<std::string> changes_to_shipped_card(const Metadata& grid) {
  std::vector<std::string> changes;
  // The installed folder comes last in the search path. Its card is the shipped one, even where the
  // user has another of the same name.
  std::vector<std::string> folders = search_path();
  std::rotate(folders.begin(), folders.end() - 1, folders.end());
  for (const std::string& folder : folders) {
    const std::string path = folder + '/' + grid.name + ".toml";
    if (std::error_code absent; !std::filesystem::is_regular_file(path, absent)) continue;
    try {
      add_changes(card::parse_toml(read_card_text(path).text, path),
                  card::parse_toml(grid.card, grid.name), "", changes);
      break;
    } catch (const Error&) {
      continue;  // A file that is not a valid card must not stop a job.
    }
  }
  return changes;
}

}  // namespace beamgrid
