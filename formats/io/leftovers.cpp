#include "formats/io/leftovers.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

namespace beamgrid {
namespace {

// More than a command has open at once. A signal handler can't take a lock, or walk a list.
std::array<std::atomic<const char*>, 8> paths{};

void replace_first(const char* from, const char* to) {
  for (std::atomic<const char*>& path : paths) {
    const char* expected = from;
    if (path.compare_exchange_strong(expected, to)) return;
  }
}

void remove_and_end(int number) {
  for (const std::atomic<const char*>& slot : paths) {
    if (const char* path = slot.load()) ::unlink(path);
  }
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void remove_leftovers_on_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that is ignored, as under nohup, stays so.
    if (std::signal(number, remove_and_end) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

void note_leftover(const char* path) noexcept {
  replace_first(nullptr, path);
}

void forget_leftover(const char* path) noexcept {
  replace_first(path, nullptr);
}

}  // namespace beamgrid
