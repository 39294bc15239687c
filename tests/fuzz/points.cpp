// Lists of points, and so the decoding of text and the reader of tables.
#include "formats/tables/points.hpp"

#include "tests/fuzz/fuzz.hpp"

void beamgrid::fuzz::take(const std::string& bytes) {
  read_points(NumberTable(LineReader(bytes, "points")));
}
