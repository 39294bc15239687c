// What the calls for fixed-form Fortran share. Such a call is a subroutine beamgrid_f77_NAME, so
// its symbol ends in an underscore, and each argument is a pointer. A handle is an INTEGER*8, and
// `status` is the last argument. The lengths of the CHARACTER arguments follow it.
#pragma once

#include <cstdint>
#include <cstring>

#include "beamgrid/export.h"

#define BEAMGRID_SUBROUTINE extern "C" BEAMGRID_API void

namespace beamgrid::fortran {

using Handle = std::int64_t;
static_assert(sizeof(void*) <= sizeof(Handle));

inline Handle to_handle(void* pointer) {
  Handle handle = 0;
  std::memcpy(&handle, &pointer, sizeof pointer);
  return handle;
}

template <class T>
T* from_handle(const Handle* handle) {
  void* pointer = nullptr;
  std::memcpy(&pointer, handle, sizeof pointer);
  return static_cast<T*>(pointer);
}

/// The number of points of a batch. Like a DO loop, a negative count means none.
inline std::size_t to_count(const int* count) {
  return *count < 0 ? 0 : static_cast<std::size_t>(*count);
}

}  // namespace beamgrid::fortran
