#include "tools/plugins/emela/set.hpp"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace beamgrid::emela {

Set find_set(const std::string& name_or_index, const std::string& folder) {
  namespace fs = std::filesystem;
  const char* variable = std::getenv("LHAPDF_DATA_PATH");
  std::istringstream path(folder + ':' + (variable == nullptr ? "" : variable));
  for (std::string parent; std::getline(path, parent, ':');) {
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(parent, absent)) {
      const fs::path& set = entry.path();
      std::map<std::string, std::string> info;
      std::ifstream file(set / (set.filename().string() + ".info"));
      for (std::string line; std::getline(file, line);) {
        if (const std::size_t colon = line.find(": "); colon != std::string::npos)
          info[line.substr(0, colon)] = line.substr(colon + 2);
      }
      const bool named = set.filename() == name_or_index || info["SetIndex"] == name_or_index;
      if (named && fs::exists(set / "grid.h5", absent)) return {Grid::open(set / "grid.h5"), info};
    }
  }
  throw NotFoundError(
      "there is no set " + name_or_index + " of `beamgrid export` in " + path.str() +
      ". Set lhaid as in its launch.txt, or add its folder data to LHAPDF_DATA_PATH");
}

}  // namespace beamgrid::emela
