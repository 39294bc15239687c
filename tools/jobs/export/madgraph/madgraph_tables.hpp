// The arrays that the Fortran of madgraph_source.hpp evaluates.
#pragma once

#include <bit>
#include <cstdint>
#include <string>

#include "tools/jobs/export/flat_grid.hpp"

namespace beamgrid {

/// What is left of a double after this shift tells eight parts of each octave apart.
inline constexpr int key_shift = 49;
constexpr std::int64_t key_of(double t) {
  return std::bit_cast<std::int64_t>(t) >> key_shift;
}
/// Next to 0, this is the smallest 1-x that a double x can give.
inline constexpr std::int64_t lowest_key = key_of(0x1p-53);

struct MadgraphTables {
  /// Declarations and DATA statements. All indices count from 1.
  std::string arrays;
  /// The pairs of tables that one density needs at most.
  std::size_t most_steps = 1;
};

MadgraphTables madgraph_tables(const FlatGrid& flat, std::size_t components);

}  // namespace beamgrid
