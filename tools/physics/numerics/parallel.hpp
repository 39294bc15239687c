// Loops that use every core.
#pragma once

#include <cstddef>
#include <functional>

namespace beamgrid {

/// The number of cores that this process may use.
int all_cores();

/// Calls body(0), ..., body(count - 1) on up to `threads` threads. If calls throw, the exception of
/// the lowest index is rethrown, so that a failure does not depend on the number of threads.
void parallel_for(std::size_t count, int threads, const std::function<void(std::size_t)>& body);

}  // namespace beamgrid
