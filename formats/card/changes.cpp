#include "formats/card/changes.hpp"

#include <filesystem>
#include <sstream>

#include "beamgrid/grid.hpp"
#include "formats/card/open_card.hpp"
#include "formats/card/parts.hpp"

namespace beamgrid {
namespace {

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
    const bool section = key == "beams" || key == "isr" || key == "nodes";
    if (prefix.empty() && section) {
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

std::vector<std::string> changes_to_shipped_card(const Metadata& grid) {
  std::vector<std::string> changes;
  for (const std::string& folder : search_path()) {
    const std::string path = folder + '/' + grid.name + ".toml";
    if (std::error_code absent; !std::filesystem::is_regular_file(path, absent)) continue;
    try {
      add_changes(card::parse_toml(read_card_text(path).text, path),
                  card::parse_toml(grid.card, grid.name), "", changes);
      break;
    } catch (const Error&) {
      continue;  // What is no card has no say in a result.
    }
  }
  return changes;
}

}  // namespace beamgrid
