#pragma once

#include <string>

namespace beamgrid::cli {

/// A bar on stderr, if that is a terminal. It is wiped at the end of its scope.
class ProgressBar {
 public:
  explicit ProgressBar(std::string label);
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  /// `share` runs from 0 to 1.
  void show(double share) const;

 private:
  std::string label_;
  bool visible_;
};

}  // namespace beamgrid::cli
