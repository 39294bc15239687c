// The entry of a fuzzer, which defines `take`. It may refuse its input with one of our errors. Any
// other exception, a crash, a leak or a hang is a finding.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "beamgrid/error.hpp"

namespace beamgrid::fuzz {

void take(const std::string& bytes);

}  // namespace beamgrid::fuzz

// NOLINTNEXTLINE(misc-definitions-in-headers): each fuzzer is one source file.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    beamgrid::fuzz::take(std::string(data, data + size));
  } catch (const beamgrid::Error&) {
    return 0;
  }
  return 0;
}
