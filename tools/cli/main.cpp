#include <csignal>

#include "tools/cli/command.hpp"

int main(int argc, char** argv) {
  // A file-size limit then fails the write, and is reported like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  return static_cast<int>(beamgrid::cli::run(argc, argv));
}
