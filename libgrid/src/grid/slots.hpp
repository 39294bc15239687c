// The leading bits of a positive double rise with it, and so number the slots of a table that is
// about even in the logarithm. `shift` bits are dropped.
#pragma once

#include <cstdint>
#include <cstring>

namespace beamgrid::detail {

inline std::int64_t slot_of(double value, int shift) {
  std::int64_t bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  return bits >> shift;
}

inline double lower_end(std::int64_t slot, int shift) {
  const std::int64_t bits = slot << shift;
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

}  // namespace beamgrid::detail
