// What the files of the C interface share: the handles, and the one place where exceptions stop.
#pragma once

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

/// A new handle that holds what `make` returns, or null if that throws.
template <class Handle, class Make>
Handle* new_handle(const Make& make) noexcept {
  Handle* handle = nullptr;
  // NOLINTNEXTLINE(bugprone-unhandled-exception-at-new): `guarded` catches it.
  guarded([&] { handle = new Handle{make()}; });
  return handle;
}

[[noreturn]] void throw_null(const char* name);

/// The pointer, if it is not null.
template <class T>
T* required(T* pointer, const char* name) {
  if (pointer == nullptr) throw_null(name);
  return pointer;
}

inline const Grid& grid_of(const beamgrid_grid* grid) {
  return required(grid, "grid")->grid;
}

/// Writes an element of an output, unless the caller has left that out with a null pointer.
template <class T>
void put(T* output, std::size_t index, T value) {
  if (output != nullptr) output[index] = value;
}

}  // namespace beamgrid::c
