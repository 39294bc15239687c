// Output that is whole or absent: a failed or killed run leaves an older file untouched.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/gzip.hpp"

namespace beamgrid {

/// What a file holds, which its name must not belie.
enum class Content { any, grid, card, figure, table, events };

/// A file that takes its name only in commit(). A device or a pipe is written directly. Text is
/// compressed if the name ends in .gz. Throws FileError with the path and the cause, and
/// ArgumentError for a name that promises another format.
class OutputFile {
 public:
  OutputFile(const std::filesystem::path& path, Content content);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  void commit();

 private:
  void write_bytes(std::string_view bytes);
  [[noreturn]] void fail(int error) const;

  std::filesystem::path path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::optional<GzipEncoder> gzip_;
  int descriptor_ = -1;
  bool direct_ = false;
};

/// A new, hidden name for what is not yet whole.
std::filesystem::path spare_name(const std::filesystem::path& folder);

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws ArgumentError if `output` is one of the `inputs`, under any name.
void refuse_overwriting_input(const std::filesystem::path& output,
                              const std::vector<std::filesystem::path>& inputs);

}  // namespace beamgrid
