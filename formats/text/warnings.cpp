#include "formats/text/warnings.hpp"

#include <algorithm>
#include <utility>

namespace beamgrid {

WarningSink*& WarningSink::current() {
  thread_local WarningSink* sink = nullptr;
  return sink;
}

WarningSink::WarningSink() : outer_(std::exchange(current(), this)) {}

WarningSink::~WarningSink() {
  current() = outer_;
}

std::vector<std::string> WarningSink::texts() const {
  const std::lock_guard lock(mutex_);
  return texts_;
}

void warn(const std::string& text) {
  WarningSink* sink = WarningSink::current();
  if (sink == nullptr || text.empty()) return;
  const std::lock_guard lock(sink->mutex_);
  if (std::ranges::count(sink->texts_, text) == 0) sink->texts_.push_back(text);
}

std::vector<std::string> warnings_so_far() {
  const WarningSink* sink = WarningSink::current();
  return sink != nullptr ? sink->texts() : std::vector<std::string>();
}

}  // namespace beamgrid
