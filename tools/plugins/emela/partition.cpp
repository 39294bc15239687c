#include "tools/plugins/emela/partition.hpp"

#include <cstdlib>
#include <fstream>
#include <map>
#include <regex>

#include "beamgrid/types.hpp"

namespace beamgrid::emela {
namespace {

/// For each sector, the DATA statements that fill the Fortran array `name`, from its second index
/// on, without blanks or continuation marks.
std::map<int, std::string> data_by_sector(const std::filesystem::path& fks_info,
                                          const std::string& name) {
  std::ifstream file(fks_info);
  std::string text;
  for (char c = 0; file >> c;) {
    if (c != '$') text += c;
  }
  const std::regex statement(R"(DATA\()" + name + R"(\((\d+),([^/]*/[^/]*/))");
  std::map<int, std::string> data;
  for (std::sregex_iterator at(text.begin(), text.end(), statement), end; at != end; ++at)
    data[std::stoi(at->str(1))] += at->str(2);
  return data;
}

}  // namespace

std::string emission_counted_twice(const std::filesystem::path& subprocesses, int lepton) {
  const auto in_beam = [&](const std::string& from_code) {
    const int code = std::abs(std::stoi(from_code));
    return code == lepton || code == pdg::photon;
  };
  std::map<std::string, std::string> partition_of;
  std::error_code absent;
  for (const auto& born : std::filesystem::directory_iterator(subprocesses, absent)) {
    const std::filesystem::path fks_info = born.path() / "fks_info.inc";
    auto partitions = data_by_sector(fks_info, "FKS_J_FROM_I_D");
    for (const auto& [sector, data] : data_by_sector(fks_info, "PDG_TYPE_D")) {
      const std::size_t first = data.find('/') + 1;
      const std::string codes = data.substr(first, data.size() - first - 1);
      if (!in_beam(codes) || !in_beam(codes.substr(codes.find(',') + 1))) continue;
      const auto known = partition_of.try_emplace(codes, partitions[sector]).first;
      if (known->second != partitions[sector]) return known->first;
    }
  }
  return "";
}

}  // namespace beamgrid::emela
