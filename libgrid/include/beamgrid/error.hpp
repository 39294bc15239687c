// The exceptions of the C++ interface: one base, and a subclass for each cause.
#pragma once

#include <stdexcept>
#include <string>

#include "beamgrid/export.h"

namespace beamgrid {

/// The base of all that beamgrid throws. Its message starts with "beamgrid: ".
class BEAMGRID_API Error : public std::runtime_error {
 public:
  explicit Error(const std::string& cause) : std::runtime_error(prefix + cause) {}

  /// The message without that prefix.
  const char* cause() const noexcept { return what() + sizeof prefix - 1; }

 private:
  static constexpr char prefix[] = "beamgrid: ";
};

/// No grid or file has this name.
class BEAMGRID_API NotFoundError : public Error {
 public:
  using Error::Error;
};

/// A file can't be read or written, is damaged, or does not follow its format.
class BEAMGRID_API FileError : public Error {
 public:
  using Error::Error;
};

/// A point lies outside the grid, or is not a number.
class BEAMGRID_API RangeError : public Error {
 public:
  using Error::Error;
};

/// An argument makes no sense for any grid, or names a component that this one lacks.
class BEAMGRID_API ArgumentError : public Error {
 public:
  using Error::Error;
};

}  // namespace beamgrid
