// The command's entry point, and how its messages spell a job's parameters: as flags.
#include <algorithm>
#include <csignal>

#include "formats/io/output_file.hpp"
#include "formats/text/spell.hpp"
#include "tools/front/cli/command.hpp"

namespace beamgrid::cli {

std::string flag_of(std::string_view name) {
  std::string flag = "--" + std::string(name);
  std::replace(flag.begin(), flag.end(), '_', '-');
  return flag;
}

namespace {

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
}  // namespace beamgrid::cli

int main(int argc, char** argv) {
  using namespace beamgrid;
  // A file-size limit then fails the write, and is reported like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  remove_leftovers_on_signals();
  spell::as({cli::flag_of, cli::flags_of, cli::command_line_of});
  return static_cast<int>(cli::run(argc, argv));
}
