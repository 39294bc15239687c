#pragma once

#include <chrono>
#include <functional>
#include <mutex>
#include <string>

namespace beamgrid::cli {

/// Progress on stderr. On a terminal it is a bar, which is wiped at the end of its scope. In a log
/// it is a line now and then, once the work has taken a few seconds.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ~ProgressBar() { wipe(); }
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// `share` runs from 0 to 1. Any thread may call it.
  void show(double share) const;
  /// show(), as the jobs take it.
  std::function<void(double)> callback() const {
    return [this](double share) { show(share); };
  }
  /// Removes the bar from the terminal, so that other text can be written.
  static void wipe();

 private:
  using Clock = std::chrono::steady_clock;

  std::string label_;
  bool on_terminal_;
  Clock::time_point start_ = Clock::now();
  mutable Clock::duration next_;
  mutable std::mutex mutex_;
};

}  // namespace beamgrid::cli
