// Outside programs, and the signals that stop them.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace beamgrid::simulate {

/// The absolute path of an executable file. A name without a slash is looked up on the PATH.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// Defers SIGINT, SIGTERM and SIGHUP, so that a job can end its processes and remove its files. The
/// destructor of the last object, on any thread, raises a deferred signal again.
class DeferredSignals {
 public:
  DeferredSignals();
  ~DeferredSignals();
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;

  /// Throws if a signal has been deferred.
  static void check();
};

/// A process in a group of its own, so that a wrapper script ends together with what it started.
/// It is killed if the object dies first.
class Process {
 public:
  /// Runs the program `words[0]` in `folder`, where the file `log` takes its stdout and stderr.
  Process(std::vector<std::string> words, const std::string& folder, const char* log);
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  /// Nothing while it runs. Then how it failed ("ended with status 1"), or "" for success.
  std::optional<std::string> outcome();

 private:
  using Clock = std::chrono::steady_clock;

  pid_t id_ = 0;
  bool ended_ = false;
  Clock::time_point start_ = Clock::now();
};

}  // namespace beamgrid::simulate
