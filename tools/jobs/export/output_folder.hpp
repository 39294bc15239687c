// A set of files that replace their older versions all together, or not at all.
#pragma once

#include <csignal>
#include <filesystem>
#include <string_view>
#include <vector>

namespace beamgrid {

/// Whether an export of this or an earlier release has written the file. A file that holds
/// provenance() near its start passes.
bool written_by_export(const std::filesystem::path& path);

/// Files wait in a hidden folder until commit(), which first moves all old files away and then
/// brings in the new. So even a killed run leaves no mixture of the two. Other files in the folder
/// are left alone. SIGINT, SIGTERM and SIGHUP wait until the object is gone, so do slow work first.
/// Throws FileError with the path and the cause, also in place of replacing or removing a file that
/// no export has written.
class OutputFolder {
 public:
  /// Creates the folder if need be. None of the `inputs` will be replaced or removed.
  OutputFolder(std::filesystem::path folder, std::vector<std::filesystem::path> inputs);
  ~OutputFolder();
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;

  /// `name` is relative to the folder. It may lie in a subfolder, but its last part is unique.
  void write(const std::filesystem::path& name, std::string_view bytes);
  /// The same for a file that can be run.
  void write_program(const std::filesystem::path& name, std::string_view bytes);
  /// Removes a file of an older export in commit(). Returns whether there is one.
  bool remove(const std::filesystem::path& name);
  void commit();

 private:
  void create(const std::filesystem::path& folder);
  void discard() noexcept;

  sigset_t old_mask_{};
  std::filesystem::path folder_;
  std::vector<std::filesystem::path> inputs_;
  std::filesystem::path stage_;
  std::vector<std::filesystem::path> created_;
  std::vector<std::filesystem::path> old_names_;
  std::vector<std::filesystem::path> new_names_;
};

}  // namespace beamgrid
