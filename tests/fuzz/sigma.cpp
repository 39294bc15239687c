// Tables of a cross section.
#include "formats/tables/sigma_table.hpp"
#include "tests/fuzz/fuzz.hpp"

void beamgrid::fuzz::take(const std::string& bytes) {
  SigmaFile(LineReader(bytes, "sigma")).table();
}
