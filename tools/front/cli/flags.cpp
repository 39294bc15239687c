#include "tools/front/cli/flags.hpp"

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "formats/text/spell.hpp"

namespace beamgrid::cli {
namespace {

std::string flag_of(std::string_view name) {
  std::string flag = "--" + std::string(name);
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

std::string flags_of(const std::vector<spell::Setting>& list) {
  std::string text;
  for (const auto& [name, value] : list) {
    text.append(text.empty() ? "" : " ").append(flag_of(name));
    // After a blank, a value such as -11,11 would look like another flag.
    if (!value.empty()) text.append(value.starts_with('-') ? "=" : " ").append(value);
  }
  return text;
}

std::string command_line_of(std::string_view job, const std::vector<spell::Setting>& list) {
  return "`beamgrid " + std::string(job) + (list.empty() ? "" : " ") + flags_of(list) + "`";
}

}  // namespace

void spell_as_flags() {
  spell::as({flag_of, flags_of, command_line_of});
}

}  // namespace beamgrid::cli
