#include "tools/front/cli/progress.hpp"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cstdio>

#include "formats/text/safe_text.hpp"

namespace beamgrid::cli {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> bar_on_screen = false;

}  // namespace

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)),
      on_terminal_(isatty(STDERR_FILENO) != 0),
      next_(on_terminal_ ? 0s : 5s) {
  label_ = printable(label_);
  show(0);
}

void ProgressBar::wipe() {
  if (bar_on_screen.exchange(false)) std::fputs("\r\033[K", stderr);
}

void ProgressBar::show(double share) const {
  if (share < 0) return;
  const std::lock_guard lock(mutex_);
  const Clock::duration elapsed = Clock::now() - start_;
  if (elapsed < next_) return;
  share = share > 0 ? std::min(share, 1.0) : 0;
  if (on_terminal_) {
    constexpr int width = 30;
    const std::string bar(static_cast<std::size_t>(share * width), '#');
    std::fprintf(stderr, "\r%s [%-*s] %3.0f%%", label_.c_str(), width, bar.c_str(), 100 * share);
    bar_on_screen = true;
    next_ = elapsed + 50ms;
  } else {
    std::fprintf(stderr, "%s: %.0f%%\n", label_.c_str(), 100 * share);
    // The lines grow rarer, so that a long run does not fill the log.
    next_ = elapsed + std::max<Clock::duration>(5s, elapsed / 4);
  }
}

}  // namespace beamgrid::cli
