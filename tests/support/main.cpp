#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <doctest/doctest.h>

#include <random>

#include "tests/support/support.hpp"

namespace beamgrid::test {
namespace fs = std::filesystem;

fs::path source_path(const std::string& relative) {
  return fs::path(BEAMGRID_SOURCE_DIR) / relative;
}

std::optional<fs::path> shared_path(const std::string& relative) {
  const fs::path path = fs::path(BEAMGRID_SOURCE_DIR).parent_path() / "shared" / relative;
  if (fs::exists(path)) return path;
  MESSAGE("SKIPPED: there is no ../shared/", relative);
  return std::nullopt;
}

TemporaryFolder::TemporaryFolder() {
  do {
    path_ = fs::temp_directory_path() / ("beamgrid-" + std::to_string(std::random_device()()));
  } while (!fs::create_directory(path_));
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace beamgrid::test
