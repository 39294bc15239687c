#include "tools/jobs/simulate/guineapig/processes.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <mutex>
#include <sstream>
#include <system_error>

#include "beamgrid/error.hpp"

extern char** environ;  // NOLINT(readability-redundant-declaration): macOS has it in no header

namespace beamgrid::simulate {
namespace {

namespace fs = std::filesystem;

constexpr std::array deferred{SIGINT, SIGTERM, SIGHUP};
std::mutex deferral_mutex;
int deferrals = 0;
std::array<void (*)(int), deferred.size()> earlier_handlers{};
volatile std::sig_atomic_t waiting_signal = 0;

void note_signal(int number) {
  waiting_signal = number;
}

}  // namespace

std::optional<fs::path> find_program(const std::string& name) {
  std::vector<fs::path> candidates;
  if (name.find('/') != std::string::npos) {
    candidates.emplace_back(name);
  } else if (const char* path = std::getenv("PATH")) {
    std::istringstream folders(path);
    for (std::string folder; std::getline(folders, folder, ':');) {
      candidates.push_back(fs::path(folder) / name);
    }
  }
  for (const fs::path& candidate : candidates) {
    std::error_code absent;
    if (fs::is_regular_file(candidate, absent) && ::access(candidate.c_str(), X_OK) == 0) {
      return fs::absolute(candidate);
    }
  }
  return std::nullopt;
}

DeferredSignals::DeferredSignals() {
  const std::lock_guard lock(deferral_mutex);
  if (deferrals++ > 0) return;
  for (std::size_t k = 0; k < deferred.size(); ++k) {
    earlier_handlers[k] = std::signal(deferred[k], note_signal);
    // A signal that is ignored, as under nohup, stays so.
    if (earlier_handlers[k] == SIG_IGN) std::signal(deferred[k], SIG_IGN);
  }
}

DeferredSignals::~DeferredSignals() {
  const std::lock_guard lock(deferral_mutex);
  if (--deferrals > 0) return;
  for (std::size_t k = 0; k < deferred.size(); ++k) std::signal(deferred[k], earlier_handlers[k]);
  const int number = waiting_signal;
  waiting_signal = 0;
  if (number != 0) std::raise(number);
}

void DeferredSignals::check() {
  if (waiting_signal != 0) throw std::runtime_error("stopped by a signal");
}

Process::Process(std::vector<std::string> words, const std::string& folder, const char* log) {
  std::vector<char*> argv(words.size() + 1);
  std::transform(words.begin(), words.end(), argv.begin(), [](auto& w) { return w.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                   0666);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error = posix_spawn(&id_, argv[0], &actions, &attributes, argv.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw FileError(
        fmt::format("can't run {}: {}", words[0], std::generic_category().message(error)));
  }
}

Process::~Process() {
  if (ended_) return;
  ::kill(-id_, SIGKILL);
  ::waitpid(id_, nullptr, 0);
}

std::optional<std::string> Process::outcome() {
  int status = 0;
  if (::waitpid(id_, &status, WNOHANG) == 0) return std::nullopt;
  ended_ = true;
  if (WIFSIGNALED(status)) return fmt::format("was ended by signal {}", WTERMSIG(status));
  return WEXITSTATUS(status) == 0 ? "" : fmt::format("ended with status {}", WEXITSTATUS(status));
}

}  // namespace beamgrid::simulate
