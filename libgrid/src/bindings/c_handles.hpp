// What the files of the C interface share: the handles, and the one place where exceptions stop.
#pragma once

#include <string>

#include "beamgrid/beamgrid.h"
#include "beamgrid/grid.hpp"

struct beamgrid_grid {
  beamgrid::Grid grid;
};

struct beamgrid_slice {
  beamgrid::Slice slice;
};

namespace beamgrid::c {

/// Records the exception in flight as this thread's last error, and returns its code.
int record_failure() noexcept;

/// Runs `body`, and turns what it throws into a code.
template <class Body>
int guarded(const Body& body) noexcept {
  try {
    body();
    return BEAMGRID_OK;
  } catch (...) {
    return record_failure();
  }
}

[[noreturn]] void throw_null(const char* name);

/// The pointer, if it is not null.
template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) throw_null(name);
  return pointer;
}

}  // namespace beamgrid::c
