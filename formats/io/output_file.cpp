#include "formats/io/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <random>
#include <system_error>

#include "beamgrid/error.hpp"
#include "formats/text/fields.hpp"

namespace beamgrid {
namespace fs = std::filesystem;
namespace {

constexpr mode_t read_and_write = 0666;

// The temporary files that a signal must remove. A signal handler can't take a lock or walk a list,
// so they stand in a fixed array, with more slots than a command has files open.
std::array<std::atomic<const char*>, 8> leftovers{};

void replace_leftover(const char* from, const char* to) {
  for (std::atomic<const char*>& slot : leftovers) {
    const char* expected = from;
    if (slot.compare_exchange_strong(expected, to)) return;
  }
}

void remove_leftovers_and_end(int number) {
  for (const std::atomic<const char*>& slot : leftovers) {
    if (const char* path = slot.load()) ::unlink(path);
  }
  std::signal(number, SIG_DFL);
  std::raise(number);
}

// A file without a name vanishes when its process is killed. Only Linux has such files, and not on
// every file system. Giving one its name later needs /proc.
int open_unnamed([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
  if (::access("/proc/self/fd", F_OK) == 0) {
    return ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, read_and_write);
  }
#endif
  return -1;
}

struct KnownContent {
  Content content;
  const char* words;
  /// The name's endings, each between blanks. The first is the usual one.
  std::string_view endings;
};

constexpr KnownContent known_contents[] = {{Content::grid, "an HDF5 grid", " .h5 .hdf5 .hdf "},
                                           {Content::card, "a TOML card", " .toml "},
                                           {Content::figure, "an SVG figure", " .svg .svgz "},
                                           {Content::table, "a table of text", " .csv .tsv "},
                                           {Content::events, "Les Houches events", " .lhe .lhef "},
                                           {Content::any, "",
                                            " .pdf .png .jpg .jpeg .gif .tif .tiff .webp .eps .ps "
                                            ".html .tex .root .hepmc .hepmc3 .yoda .slcio .json "
                                            ".yaml .yml .xls .xlsx .ods .npy .npz .pkl .parquet "
                                            ".zip .tar .tgz .bz2 .xz .zst .lz4 .7z .gz "}};

// Returns whether the file is to be compressed.
bool check_name(const fs::path& path, Content content) {
  if (content == Content::any) return false;
  fs::path name = lower_case(path.filename().string());
  const bool gzip = content != Content::grid && name.extension() == ".gz";
  const std::string ending = (gzip ? name.stem() : name).extension();
  const KnownContent& own = *std::ranges::find(known_contents, content, &KnownContent::content);
  for (const KnownContent& known : known_contents) {
    // A name that ends in .svg does no harm: no program would mistake the content for a figure.
    if (&known == &own || known.content == Content::figure ||
        known.endings.find(' ' + ending + ' ') == npos)
      continue;
    throw ArgumentError(
        fmt::format("{} would hold {}, which is not what its name says: end it in {}",
                    path.string(), own.words, own.endings.substr(1, own.endings.find(' ', 1) - 1)));
  }
  return gzip || ending == ".svgz";
}

}  // namespace

OutputFile::OutputFile(const fs::path& path, Content content) : path_(path) {
  if (path.empty()) throw ArgumentError("the name of the output file is empty");
  const bool compressed = check_name(path, content);
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (fs::is_directory(status)) fail(EISDIR);
  direct_ = fs::exists(status) && !fs::is_regular_file(status);
  if (direct_) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    target_ = fs::weakly_canonical(fs::absolute(path), error);
    if (error) fail(error.value());
    descriptor_ = open_unnamed(target_.parent_path());
    if (descriptor_ < 0) {
      temporary_ = spare_name(target_.parent_path());
      descriptor_ =
          ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, read_and_write);
    }
  }
  if (descriptor_ < 0) fail(errno);
  if (!temporary_.empty()) replace_leftover(nullptr, temporary_.c_str());
  if (fs::is_regular_file(status)) ::fchmod(descriptor_, static_cast<mode_t>(status.permissions()));
  if (!compressed) return;
  // Higher levels take three times as long, and shorten a file of events by only a fifth.
  constexpr int gzip_window = MAX_WBITS + 16;
  constexpr int memory_level = 8;
  gzip_ = std::make_unique<z_stream>();
  if (deflateInit2(gzip_.get(), Z_BEST_SPEED, Z_DEFLATED, gzip_window, memory_level,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    fail(ENOMEM);
  }
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
  replace_leftover(temporary_.c_str(), nullptr);
  if (gzip_) deflateEnd(gzip_.get());
}

void OutputFile::write(std::string_view bytes) {
  gzip_ ? write_compressed(bytes, false) : write_bytes(bytes);
}

void OutputFile::write_compressed(std::string_view bytes, bool last) {
  gzip_->next_in = reinterpret_cast<const Bytef*>(bytes.data());
  gzip_->avail_in = static_cast<uInt>(bytes.size());
  std::array<char, 1 << 16> block{};
  do {
    gzip_->next_out = reinterpret_cast<Bytef*>(block.data());
    gzip_->avail_out = block.size();
    deflate(gzip_.get(), last ? Z_FINISH : Z_NO_FLUSH);
    write_bytes({block.data(), block.size() - gzip_->avail_out});
  } while (gzip_->avail_out == 0);
}

void OutputFile::write_bytes(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail(errno);
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void OutputFile::commit() {
  if (gzip_) write_compressed("", true);
  if (direct_) return;
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail(errno);
  if (temporary_.empty()) {
    const std::string self = fmt::format("/proc/self/fd/{}", descriptor_);
    const fs::path name = spare_name(target_.parent_path());
    if (::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail(errno);
    }
    temporary_ = name;
    replace_leftover(nullptr, temporary_.c_str());
  }
  if (::rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  replace_leftover(temporary_.c_str(), nullptr);
  temporary_.clear();
}

void OutputFile::fail(int error) const {
  throw FileError(
      fmt::format("can't write {}: {}", path_.string(), std::generic_category().message(error)));
}

void remove_leftovers_on_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // A signal that is ignored, as under nohup, stays ignored.
    if (std::signal(number, remove_leftovers_and_end) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

fs::path spare_name(const fs::path& folder) {
  return folder / fmt::format(".beamgrid-{:08x}.tmp", std::random_device()());
}

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path, Content::any);
  file.write(bytes);
  file.commit();
}

void refuse_overwriting_input(const fs::path& output, const std::vector<fs::path>& inputs) {
  std::error_code absent;
  if (!fs::is_regular_file(output, absent)) return;
  for (const fs::path& input : inputs) {
    if (fs::equivalent(output, input == "-" ? "/dev/stdin" : input, absent)) {
      throw ArgumentError(fmt::format("the output {} is also the input {}: choose another name",
                                      output.string(), input.string()));
    }
  }
}

}  // namespace beamgrid
