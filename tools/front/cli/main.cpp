#include <csignal>

#include "formats/io/leftovers.hpp"
#include "tools/front/cli/command.hpp"
#include "tools/front/cli/flags.hpp"

int main(int argc, char** argv) {
  // A file-size limit then fails the write, and is reported like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  beamgrid::remove_leftovers_on_signals();
  beamgrid::cli::spell_as_flags();
  return static_cast<int>(beamgrid::cli::run(argc, argv));
}
