// Which files an export may replace. Most exported files say where they come from. The others have
// a form that their consumer dictates, and are known by that form.
#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "formats/text/fields.hpp"
#include "tools/jobs/export/output_folder.hpp"

namespace beamgrid {
namespace {

using WordLines = std::vector<std::vector<std::string>>;

/// The words of each line, from the start of a file.
WordLines first_lines(const std::filesystem::path& path) {
  std::string start(8192, '\0');
  std::ifstream file(path, std::ios::binary);
  start.resize(file.read(start.data(), std::ssize(start)).gcount());
  WordLines lines;
  std::istringstream text(start);
  for (std::string line; std::getline(text, line);) {
    std::istringstream words(line);
    lines.emplace_back();
    for (std::string word; words >> word;) lines.back().push_back(word);
  }
  return lines;
}

/// The phrase may run over two lines of a comment, whose marks are single characters.
bool names_beamgrid_as_author(const WordLines& lines) {
  std::string text;
  for (const std::vector<std::string>& line : lines) {
    for (const std::string& word : line) text += word.size() > 1 ? word + ' ' : "";
  }
  return text.find("exported by beamgrid") != npos || text.find("Written by beamgrid.") != npos;
}

/// Whether every line sets one of the keys that the exports set in a run card, starting with lpp1.
bool has_only_run_settings(const WordLines& lines) {
  constexpr std::array<std::string_view, 15> keys{
      "lpp1",          "lpp2",          "pdlabel",         "lhaid",
      "ebeam1",        "ebeam2",        "fixed_fac_scale", "dsqrt_q2fact1",
      "dsqrt_q2fact2", "muf_ref_fixed", "reweight_scale",  "use_syst",
      "custom_fcts",   "polbeam1",      "polbeam2"};
  const auto key_of_line = [](const std::vector<std::string>& line) -> std::string {
    if (line.size() != 3) return "";
    return line[0] == "set" ? line[1] : line[1] == "=" ? line[2] : "";
  };
  return lines.size() > 2 && key_of_line(lines[0]) == "lpp1" &&
         key_of_line(lines[2]) == "pdlabel" && std::ranges::all_of(lines, [&](const auto& line) {
           return std::ranges::count(keys, key_of_line(line)) > 0;
         });
}

}  // namespace

bool written_by_export(const std::filesystem::path& path) {
  if (std::error_code absent; !std::filesystem::is_regular_file(path, absent)) return false;
  const WordLines lines = first_lines(path);
  if (names_beamgrid_as_author(lines) || has_only_run_settings(lines)) return true;
  const std::string name = path.filename();
  const std::filesystem::path folder = path.parent_path();
  if (name == "grid.h5" && written_by_export(folder / "beams.cmd")) return true;
  // The data of a set stand beside its info file, which names their author.
  if (name == "grid.h5" ||
      (name.ends_with(".dat") && name.starts_with(folder.filename().string()))) {
    return written_by_export(folder / (folder.filename().string() + ".info"));
  }
  const auto has_shape = [&](std::size_t height, std::size_t width) {
    return lines.size() == height &&
           std::ranges::all_of(lines, [&](const auto& line) { return line.size() == width; });
  };
  if (name.ends_with(".a")) return has_shape(1, 1) && lines[0][0] == "!<arch>";
  if (name == "info") return has_shape(1, 2) && written_by_export(folder / "eepdf.f");
  if (name == "pdfsets.index") {
    return has_shape(1, 3) && written_by_export(folder / lines[0][1] / (lines[0][1] + ".info"));
  }
  // Earlier releases wrote only the first two settings.
  const bool configures =
      has_shape(2, 3) || (has_shape(3, 3) && lines[2][1] == "include_lepton_initiated_processes");
  return name == "configure.txt" && configures && lines[0][1] == "eMELA" &&
         written_by_export(folder / "bin/eMELA-config");
}

}  // namespace beamgrid
