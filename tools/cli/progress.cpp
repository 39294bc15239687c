#include "tools/cli/progress.hpp"

#include <unistd.h>

#include <cstdio>
#include <utility>

namespace beamgrid::cli {

ProgressBar::ProgressBar(std::string label)
    : label_(std::move(label)), visible_(isatty(STDERR_FILENO) != 0) {
  show(0);
}

ProgressBar::~ProgressBar() {
  if (visible_) std::fputs("\r\033[K", stderr);
}

void ProgressBar::show(double share) const {
  constexpr int width = 30;
  if (!visible_) return;
  const std::string filled(static_cast<std::size_t>(share * width), '#');
  std::fprintf(stderr, "\r%s [%-*s] %3.0f%%", label_.c_str(), width, filled.c_str(), 100 * share);
}

}  // namespace beamgrid::cli
