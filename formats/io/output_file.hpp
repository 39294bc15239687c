// Output that is whole or absent: a failed or killed run leaves an older file untouched.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct z_stream_s;

namespace beamgrid {

/// What a file holds. A name that ends like another kind of file is refused.
enum class Content { any, grid, card, figure, table, events };

/// A file that appears under its name only in commit(). A device or a pipe is written directly.
/// Text is compressed if the name ends in .gz. Throws FileError with the path and the cause, and
/// ArgumentError if the name's ending belongs to another format.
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
  void write_compressed(std::string_view bytes, bool last);
  [[noreturn]] void fail(int error) const;

  std::filesystem::path path_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::unique_ptr<z_stream_s> gzip_;
  int descriptor_ = -1;
  bool direct_ = false;
};

/// Makes SIGINT, SIGTERM and SIGHUP remove the temporary files of all open OutputFiles before they
/// end the process. Only a program's main() should call it.
void remove_leftovers_on_signals();

/// A new, hidden name in the folder, for a file or folder that is still being written.
std::filesystem::path spare_name(const std::filesystem::path& folder);

void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Throws ArgumentError if `output` is one of the `inputs`, under any name.
void refuse_overwriting_input(const std::filesystem::path& output,
                              const std::vector<std::filesystem::path>& inputs);

}  // namespace beamgrid
