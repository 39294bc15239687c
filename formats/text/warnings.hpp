// The one way in which a job warns its user. The front end that runs the job opens a sink, and
// shows what it has gathered: the command on stderr, Python as warnings, C++ in the result.
#pragma once

#include <mutex>
#include <string>
#include <vector>

namespace beamgrid {

/// Adds a warning to this thread's sink. It ignores an empty text, and one that the sink holds.
void warn(const std::string& text);

/// The warnings in this thread's sink, in order, as a report's JSON lists them.
std::vector<std::string> warnings_so_far();

/// Gathers the warnings of this thread for as long as it lives. A sink that is opened inside the
/// scope of another keeps its warnings from the outer one, so that a job can drop or reword them.
class WarningSink {
 public:
  WarningSink();
  ~WarningSink();
  WarningSink(const WarningSink&) = delete;
  WarningSink& operator=(const WarningSink&) = delete;

  std::vector<std::string> texts() const;

  /// This thread's sink, or null. A worker thread sets it to that of the thread which started it.
  static WarningSink*& current();

 private:
  friend void warn(const std::string& text);

  WarningSink* outer_;
  mutable std::mutex mutex_;
  std::vector<std::string> texts_;
};

}  // namespace beamgrid
