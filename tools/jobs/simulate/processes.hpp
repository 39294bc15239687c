// Runs an outside program once in each of several folders, side by side.
#pragma once

#include <csignal>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace beamgrid::simulate {

/// The absolute path of an executable file. A name without a slash is looked up on the PATH.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// While it lives, SIGINT, SIGTERM and SIGHUP wait, so that the work can end its processes and
/// remove its files. The signal takes its course when the object dies. Only one may live at a time.
class DeferredSignals {
 public:
  DeferredSignals();
  ~DeferredSignals();
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;

  /// Throws if a signal waits.
  static void check();

 private:
  std::vector<std::pair<int, void (*)(int)>> handlers_;
};

struct Batch {
  std::filesystem::path program;
  std::vector<std::string> arguments;
  std::vector<std::filesystem::path> folders;
  /// The file in each folder that takes the program's stdout and stderr.
  std::string log;
  int at_once = 1;
  /// How long one run may take, for the progress until the first has ended.
  double expected_seconds = 1;

  /// Called with a folder's index before its run.
  std::function<void(std::size_t)> before;
  /// Called after it, with how it failed ("ended with status 1"), or with "".
  std::function<void(std::size_t, const std::string&)> after;
  std::function<void(double)> progress;
};

/// Whatever is thrown, by a callback too, no process is left running.
void run_batch(const Batch& batch);

}  // namespace beamgrid::simulate
