// The installation: its version, the folders in which a grid's name is looked up, and the
// suggestion for a mistyped name.
#include "access.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <set>

#include "beamgrid/grid.hpp"
#include "text.hpp"

namespace beamgrid {
namespace fs = std::filesystem;
namespace {

char lower(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

// Levenshtein's distance, ignoring case. A dropped or added letter counts less than a wrong one.
std::size_t distance(const std::string& a, const std::string& b) {
  constexpr std::size_t gap = 2;
  constexpr std::size_t wrong = 3;
  std::vector<std::size_t> row(b.size() + 1);
  for (std::size_t j = 0; j < row.size(); ++j) row[j] = gap * j;
  for (const char letter : a) {
    std::size_t diagonal = row[0];
    row[0] += gap;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : wrong);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + gap, row[j - 1] + gap});
    }
  }
  return row.back();
}

// The folder of the library or program that holds this code. No prefix is compiled in, so an
// installation can be moved.
std::string locate_module() {
  std::error_code error;
  Dl_info module{};
  if (dladdr(reinterpret_cast<void*>(&locate_module), &module) == 0) return {};
  fs::path path = module.dli_fname == nullptr ? "" : module.dli_fname;
  // For a program, that name is argv[0], which need not be a path.
  if (path.filename().string().find(".so") == std::string::npos &&
      fs::exists("/proc/self/exe", error)) {
    path = "/proc/self/exe";
  }
  return fs::canonical(path, error).parent_path().string();
}

const std::string& module_folder() {
  static const std::string folder = locate_module();
  return folder;
}

// The library may have been loaded by a relative path, which holds only until the host changes its
// working folder.
[[maybe_unused]] const bool located_at_load = !module_folder().empty();

// The folders in which the loader looks for this module's libraries: its run path, LD_LIBRARY_PATH
// and the system's.
std::vector<fs::path> library_folders() {
  std::vector<fs::path> folders;
#if defined(__GLIBC__)
  Dl_info module{};
  void* handle = nullptr;
  Dl_serinfo size{};
  if (dladdr1(reinterpret_cast<void*>(&locate_module), &module, &handle, RTLD_DL_LINKMAP) == 0 ||
      dlinfo(handle, RTLD_DI_SERINFOSIZE, &size) != 0) {
    return folders;
  }
  std::vector<Dl_serinfo> list(size.dls_size / sizeof size + 1, size);
  if (dlinfo(handle, RTLD_DI_SERINFO, list.data()) != 0) return folders;
  const Dl_serpath* entries = list.front().dls_serpath;
  for (unsigned k = 0; k < size.dls_cnt; ++k) folders.emplace_back(entries[k].dls_name);
#endif
  return folders;
}

// The shipped grids as seen from a library or program: in an installation, a build tree, or the
// Python package.
std::string grids_beside(const fs::path& module) {
  std::error_code error;
  for (const char* relative : {BEAMGRID_GRIDS_FROM_LIB, BEAMGRID_GRIDS_FROM_BIN,
                               "../share/beamgrid/grids", "share/beamgrid/grids"}) {
    const fs::path folder = (module / relative).lexically_normal();
    if (fs::is_directory(folder, error)) return folder.string();
  }
  return {};
}

std::string installed_folder() {
  if (std::string folder = grids_beside(module_folder()); !folder.empty()) return folder;
  // Linked statically, this code is in someone else's program, which may be anywhere. Then the
  // grids are beside the place where it would have found the shared library.
  static const std::vector<fs::path> candidates = library_folders();
  for (const fs::path& libraries : candidates) {
    if (std::string folder = grids_beside(libraries); !folder.empty()) return folder;
  }
  return (fs::path(module_folder()) / BEAMGRID_GRIDS_FROM_LIB).lexically_normal().string();
}

std::vector<std::string> available(const std::string& extension) {
  std::set<std::string> names;
  for (const std::string& folder : search_path()) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      if (entry->path().extension() == extension) names.insert(entry->path().stem().string());
    }
  }
  return {names.begin(), names.end()};
}

std::string advice(const std::string& name, const std::string& extension) {
  const std::vector<std::string> cards = available(".toml");
  if (std::find(cards.begin(), cards.end(), name) != cards.end()) {
    return " There is a card of that name: run `beamgrid build " + name + " -o " + name +
           ".h5`. The name then works in that folder, and everywhere once the folder is in "
           "BEAMGRID_PATH.";
  }
  // Today's designs are named MACHINE-STAGE-YEAR. Unless the name misses another by just a letter,
  // a design of the same machine is the better guess.
  const std::vector<std::string> names = available(extension);
  std::vector<std::string> designs;
  std::copy_if(names.begin(), names.end(), std::back_inserter(designs), [&](const std::string& n) {
    return n.compare(0, 3, name, 0, 3) == 0 && n.rfind("-20") == n.size() - 5;
  });
  std::string nearest = nearest_word(name, names);
  if (!designs.empty() && nearest.size() > name.size() + 1) nearest = nearest_word(name, designs);
  return nearest.empty() ? "" : " Did you mean \"" + nearest + "\"?";
}

// As find_file(), but it gives "" for a file that does not exist.
std::string look_for(const std::string& name_or_path, const std::string& extension) {
  std::error_code error;
  const bool is_path = name_or_path.find('/') != std::string::npos;
  const fs::file_status status = fs::status(name_or_path, error);
  if (fs::exists(status) && (is_path || !fs::is_directory(status))) return name_or_path;
  if (is_path) return {};
  const bool has_extension = fs::path(name_or_path).extension() == extension;
  const std::string file = has_extension ? name_or_path : name_or_path + extension;
  for (const std::string& folder : search_path()) {
    const fs::path path = fs::path(folder) / file;
    if (fs::is_regular_file(path, error)) return path.string();
  }
  // Last, so that no stray file changes the values of a name that is known.
  return fs::is_regular_file(file, error) ? file : std::string();
}

}  // namespace

std::string nearest_word(const std::string& word, const std::vector<std::string>& candidates) {
  const std::string start = word.substr(0, 100);
  const auto best = std::min_element(candidates.begin(), candidates.end(),
                                     [&](const std::string& a, const std::string& b) {
                                       return distance(start, a) < distance(start, b);
                                     });
  return best == candidates.end() ? std::string() : *best;
}

const char* version() noexcept {
  return BEAMGRID_VERSION;
}

std::vector<std::string> search_path() {
  std::vector<std::string> folders;
  const char* variable = std::getenv("BEAMGRID_PATH");
  const std::string list = variable == nullptr ? "" : variable;
  for (std::size_t start = 0; start < list.size();) {
    const std::size_t end = std::min(list.find(':', start), list.size());
    if (end > start) folders.push_back(list.substr(start, end - start));
    start = end + 1;
  }
  folders.push_back(installed_folder());
  return folders;
}

std::vector<std::string> available_grids() {
  return available(".h5");
}

std::optional<Pin> pin_of(const std::string& name_or_path) {
  const std::size_t at = name_or_path.find_last_of("@/");
  if (at == std::string::npos || name_or_path[at] != '@' || !look_for(name_or_path, ".h5").empty())
    return std::nullopt;
  Pin pin{name_or_path.substr(0, at), name_or_path.substr(at + 1)};
  // A file such as run@cern.h5 that is merely missing.
  if (pin.id.find('.') != std::string::npos) return std::nullopt;
  std::transform(pin.id.begin(), pin.id.end(), pin.id.begin(), lower);
  return pin;
}

std::string find_file(const std::string& name_or_path, const std::string& extension,
                      const std::string& kind) {
  if (std::string path = look_for(name_or_path, extension); !path.empty()) return path;
  if (const auto pin = pin_of(name_or_path); pin && (kind == "grid" || kind == "card")) {
    Grid::open(name_or_path);
    return find_grid(pin->name);
  }
  if (name_or_path.find('/') != std::string::npos) {
    std::error_code error;
    [[maybe_unused]] const fs::file_status status = fs::status(name_or_path, error);
    throw NotFoundError("can't open the " + kind + " " + name_or_path + ": " + error.message());
  }
  const fs::path given(name_or_path);
  std::string searched;
  for (const std::string& folder : search_path()) searched += folder + ", ";
  throw NotFoundError(
      "there is no file or " + kind + " named \"" + name_or_path + "\"." +
      advice(given.extension() == extension ? given.stem().string() : name_or_path, extension) +
      " Searched (BEAMGRID_PATH, then the installed grids): " + searched +
      "and the working folder");
}

}  // namespace beamgrid
