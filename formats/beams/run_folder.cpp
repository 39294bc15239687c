// The files of a run's folder, which also holds logs, pictures and the like.
#include <fmt/format.h>

#include <algorithm>

#include "beamgrid/error.hpp"
#include "formats/beams/run.hpp"
#include "formats/tables/labels.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/warnings.hpp"

namespace beamgrid {
namespace {

namespace fs = std::filesystem;

/// The last word of a name, past ".gz" and the number of a run: "out" for lumi.ee.out.2.gz.
std::string ending_of(const fs::path& path) {
  std::string name = lower_case(path.filename().string());
  if (name.ends_with(".gz")) name.resize(name.size() - 3);
  if (name.ends_with(".h5")) return "h5";
  name.erase(name.find_last_not_of("0123456789._- ") + 1);
  const std::size_t dot = name.rfind('.');
  return dot == std::string::npos ? "" : name.substr(dot + 1);
}

/// 2 for GuineaPig's own name, 1 for that of any other table, and 0 for the rest.
int likeness(const fs::path& path) {
  const bool lumi = lower_case(path.filename().string()).find("lumi") != std::string::npos;
  if (!lumi || !channel_in_name(path)) return 0;
  const std::string ending = ending_of(path);
  if (ending == "out") return 2;
  return ending.empty() || is_one_of(ending, "dat txt csv tsv ee eg ge gg run seed") ? 1 : 0;
}

}  // namespace

std::optional<Channel> channel_in_name(const fs::path& path) {
  std::string words = lower_case(path.filename().string());
  std::replace_if(
      words.begin(), words.end(), [](char c) { return c < 'a' || c > 'z'; }, ' ');
  words = fmt::format(" {} ", words);
  for (const Channel channel : all_channels) {
    for (const char* prefix : {"", "lumi"}) {
      if (words.find(fmt::format(" {}{} ", prefix, name_of(channel))) != std::string::npos) {
        return channel;
      }
    }
  }
  return std::nullopt;
}

std::optional<Channel> channel_in_path(const fs::path& path) {
  if (const auto own = channel_in_name(path)) return own;
  return channel_in_name(fs::absolute(path).lexically_normal().parent_path());
}

std::vector<fs::path> files_in(const std::string& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, error)) {
    const fs::path name = entry.path().filename();
    std::error_code ignored;
    if (entry.is_regular_file(ignored) && !name.string().starts_with('.')) {
      files.push_back(folder / name);
    }
  }
  if (error) throw FileError(fmt::format("can't read {}: {}", folder, error.message()));
  std::sort(files.begin(), files.end());
  return files;
}

std::vector<fs::path> luminosity_files(const std::string& folder) {
  std::vector<fs::path> files = files_in(folder);
  const std::vector<fs::path> all = files;
  std::erase_if(files, [&](const fs::path& file) {
    return file.extension() == ".gz" && std::ranges::binary_search(all, folder / file.stem());
  });
  PerChannel<int> best;
  for (const fs::path& file : files) {
    int& channel = best[channel_in_name(file).value_or(Channel::ee)];
    channel = std::max(channel, likeness(file));
  }
  std::vector<fs::path> found;
  for (const fs::path& file : files) {
    if (likeness(file) == 0) continue;
    if (likeness(file) == best[channel_in_name(file).value_or(Channel::ee)]) {
      found.push_back(file);
    } else {
      warn(file.string() +
           " is left out, since it may be made from the .out file beside it. To fit it, name it");
    }
  }
  if (!found.empty()) return found;
  for (const fs::path& file : files) {
    const bool warpx = file.filename().string().starts_with("openpmd") && ending_of(file) == "h5";
    if (warpx || ending_of(file) == "circe") found.push_back(file);
  }
  if (!found.empty()) return found;
  const auto adios = [](const fs::path& path) {
    return path.extension().string().starts_with(".bp");
  };
  std::error_code error;
  if (adios(folder) || std::ranges::any_of(fs::directory_iterator(folder, error), adios,
                                           &fs::directory_entry::path)) {
    throw FileError(folder +
                    " holds ADIOS files, which beamgrid does not read. Give WarpX's diagnostic "
                    "openpmd_backend = h5");
  }
  throw NotFoundError(fmt::format("the folder {} has no file named like lumi.ee.out", folder));
}

}  // namespace beamgrid
