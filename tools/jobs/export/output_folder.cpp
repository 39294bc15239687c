#include "tools/jobs/export/output_folder.hpp"

#include <fmt/format.h>

#include <utility>

#include "beamgrid/error.hpp"
#include "formats/io/output_file.hpp"

namespace beamgrid {
namespace fs = std::filesystem;
namespace {

[[noreturn]] void fail(const fs::path& path, std::error_code error) {
  throw FileError(fmt::format("can't write {}: {}", path.string(), error.message()));
}

}  // namespace

OutputFolder::OutputFolder(fs::path folder, std::vector<fs::path> inputs)
    : folder_(std::move(folder)), inputs_(std::move(inputs)) {
  if (folder_.empty()) throw ArgumentError("the name of the output folder is empty");
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&signals, number);
  pthread_sigmask(SIG_BLOCK, &signals, &old_mask_);
  try {
    create(folder_);
    const fs::path stage = spare_name(folder_);
    std::error_code error;
    if (!fs::create_directory(stage, error)) fail(folder_, error);
    stage_ = stage;
  } catch (...) {
    discard();
    throw;
  }
}

OutputFolder::~OutputFolder() {
  discard();
}

void OutputFolder::discard() noexcept {
  std::error_code ignored;
  if (!stage_.empty()) fs::remove_all(stage_, ignored);
  // These go only if they are still empty.
  for (auto folder = created_.rbegin(); folder != created_.rend(); ++folder) {
    fs::remove(*folder, ignored);
  }
  pthread_sigmask(SIG_SETMASK, &old_mask_, nullptr);
}

void OutputFolder::create(const fs::path& folder) {
  std::error_code error;
  if (folder.empty() || fs::is_directory(folder, error)) return;
  if (fs::exists(folder, error)) fail(folder, std::make_error_code(std::errc::not_a_directory));
  create(folder.parent_path());
  if (fs::create_directory(folder, error)) created_.push_back(folder);
  if (error) fail(folder, error);
}

void OutputFolder::write_program(const fs::path& name, std::string_view bytes) {
  write(name, bytes);
  fs::permissions(stage_ / ("new-" + name.filename().string()),
                  fs::perms::owner_exec | fs::perms::group_exec | fs::perms::others_exec,
                  fs::perm_options::add);
}

bool OutputFolder::remove(const fs::path& name) {
  const fs::path path = folder_ / name;
  std::error_code absent;
  if (!fs::exists(fs::symlink_status(path, absent))) return false;
  if (fs::is_directory(path, absent)) fail(path, std::make_error_code(std::errc::is_a_directory));
  refuse_overwriting_input(path, inputs_);
  if (!written_by_export(path)) {
    throw FileError(
        fmt::format("won't replace {}, which is not as an export wrote it. Choose another folder, "
                    "or move that file away",
                    path.string()));
  }
  old_names_.push_back(name);
  return true;
}

void OutputFolder::write(const fs::path& name, std::string_view bytes) {
  remove(name);
  create((folder_ / name).parent_path());
  write_file(stage_ / ("new-" + name.filename().string()), bytes);
  new_names_.push_back(name);
}

void OutputFolder::commit() {
  std::vector<std::pair<fs::path, fs::path>> moves;
  moves.reserve(old_names_.size() + new_names_.size());
  for (const fs::path& name : old_names_) {
    moves.emplace_back(folder_ / name, stage_ / ("old-" + name.filename().string()));
  }
  for (const fs::path& name : new_names_) {
    moves.emplace_back(stage_ / ("new-" + name.filename().string()), folder_ / name);
  }
  for (std::size_t done = 0; done < moves.size(); ++done) {
    std::error_code error;
    fs::rename(moves[done].first, moves[done].second, error);
    if (!error) continue;
    for (std::size_t k = done; k-- > 0;) {
      std::error_code stuck;
      fs::rename(moves[k].second, moves[k].first, stuck);
      if (stuck) stage_.clear();  // It now holds the only copy of an old file, and must stay.
    }
    fail(done < old_names_.size() ? moves[done].first : moves[done].second, error);
  }
}

}  // namespace beamgrid
