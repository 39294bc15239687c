#pragma once

#include "beamgrid/error.hpp"

namespace beamgrid {

/// The input was sound, but a result misses what was asked of it. The command exits with 1.
class CheckFailed : public Error {
 public:
  using Error::Error;
};

}  // namespace beamgrid
