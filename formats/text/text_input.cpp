#include "formats/text/text_input.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <system_error>
#include <utility>

#include "beamgrid/error.hpp"
#include "formats/text/safe_text.hpp"

namespace beamgrid {

/// One stage on the way from a file to UTF-8.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// The next bytes, valid until the next call. Empty only at the end.
  virtual std::string_view next() = 0;
};

namespace {

using namespace std::string_view_literals;

constexpr std::size_t block_size = 1 << 16;

class File : public ByteSource {
 public:
  File(const std::string& path, std::string name)
      : name_(std::move(name)),
        owned_(path != "-"),
        descriptor_(owned_ ? ::open(path.c_str(), O_RDONLY | O_CLOEXEC) : STDIN_FILENO) {
    if (descriptor_ < 0) fail(errno);
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() override {
    if (owned_) ::close(descriptor_);
  }

  std::string_view next() override {
    for (;;) {
      const ssize_t count = ::read(descriptor_, block_.data(), block_.size());
      if (count >= 0) return {block_.data(), static_cast<std::size_t>(count)};
      if (errno != EINTR) fail(errno);
    }
  }

 private:
  [[noreturn]] void fail(int error) const {
    const std::string message =
        fmt::format("can't read {}: {}", name_, std::generic_category().message(error));
    if (error == ENOENT) throw NotFoundError(message);
    throw FileError(message);
  }

  std::string name_;
  std::string block_ = std::string(block_size, '\0');
  bool owned_;
  int descriptor_;
};

/// Bytes in memory, and then those of `rest`, if there is one.
class Memory : public ByteSource {
 public:
  Memory(std::string bytes, std::unique_ptr<ByteSource> rest)
      : bytes_(std::move(bytes)), unread_(bytes_), rest_(std::move(rest)) {}

  std::string_view next() override {
    if (unread_.empty() && rest_) return rest_->next();
    const std::string_view block = unread_.substr(0, block_size);
    unread_.remove_prefix(block.size());
    return block;
  }

 private:
  std::string bytes_;
  std::string_view unread_;
  std::unique_ptr<ByteSource> rest_;
};

class Gunzip : public ByteSource {
 public:
  Gunzip(std::unique_ptr<ByteSource> source, std::string name)
      : source_(std::move(source)), name_(std::move(name)) {
    constexpr int gzip_window = 16 + MAX_WBITS;
    if (inflateInit2(&stream_, gzip_window) != Z_OK) throw std::bad_alloc();
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() override { inflateEnd(&stream_); }

  std::string_view next() override {
    stream_.next_out = reinterpret_cast<Bytef*>(block_.data());
    stream_.avail_out = block_size;
    while (stream_.avail_out == block_size) {
      const bool more = stream_.avail_in > 0 || refill();
      if (between_members_ && !more) break;
      // Tapes and some archivers pad a file with zeros.
      if (between_members_ && *stream_.next_in == 0) {
        ++stream_.next_in;
        --stream_.avail_in;
        continue;
      }
      // `cat a.gz b.gz` is a gzip file too.
      if (between_members_) inflateReset(&stream_);
      const int status = inflate(&stream_, Z_NO_FLUSH);
      between_members_ = status == Z_STREAM_END;
      if (status == Z_BUF_ERROR) throw FileError(name_ + ": the gzip data is cut short");
      if (status != Z_OK && !between_members_)
        throw FileError(name_ + ": the gzip data is damaged");
    }
    return {block_.data(), block_size - stream_.avail_out};
  }

 private:
  bool refill() {
    const std::string_view input = source_->next();
    stream_.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream_.avail_in = static_cast<uInt>(input.size());
    return !input.empty();
  }

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  std::string block_ = std::string(block_size, '\0');
  z_stream stream_{};
  bool between_members_ = false;
};

struct Encoding {
  /// The lengths in bytes of a code unit, and of the byte-order mark.
  std::size_t width = 1;
  std::size_t mark = 0;
  bool big_endian = false;
};

/// Turns UTF-16 or UTF-32 into UTF-8.
class WideText : public ByteSource {
 public:
  WideText(std::unique_ptr<ByteSource> source, Encoding encoding, std::string name)
      : source_(std::move(source)), encoding_(encoding), name_(std::move(name)) {}

  std::string_view next() override {
    block_.clear();
    while (block_.empty()) {
      const std::string_view input = source_->next();
      if (input.empty() && (filled_ != 0 || high_surrogate_ != 0)) fail();
      if (input.empty()) break;
      for (const char byte : input) add_byte(static_cast<unsigned char>(byte));
    }
    return block_;
  }

 private:
  [[noreturn]] void fail() const {
    throw FileError(fmt::format("{}: starts as UTF-{} text, but is not valid as such", name_,
                                8 * encoding_.width));
  }

  void add_byte(std::uint32_t byte) {
    unit_ = encoding_.big_endian ? unit_ << 8 | byte : unit_ | byte << (8 * filled_);
    if (++filled_ < encoding_.width) return;
    filled_ = 0;
    add_unit(std::exchange(unit_, 0));
  }

  void add_unit(std::uint32_t unit) {
    const bool low = unit >= 0xDC00 && unit < 0xE000;
    if (low != (high_surrogate_ != 0) || unit > 0x10FFFF) fail();
    if (low) {
      add_code(0x10000 + ((std::exchange(high_surrogate_, 0) - 0xD800) << 10) + (unit - 0xDC00));
    } else if (unit >= 0xD800 && unit < 0xDC00) {
      high_surrogate_ = unit;
    } else {
      add_code(unit);
    }
  }

  void add_code(char32_t code) { block_ += to_utf8({&code, 1}); }

  std::unique_ptr<ByteSource> source_;
  Encoding encoding_;
  std::string name_;
  std::string block_;
  std::uint32_t unit_ = 0;
  std::uint32_t high_surrogate_ = 0;
  std::size_t filled_ = 0;
};

/// Reads enough bytes to recognise a format, or the whole of a shorter file.
std::string take_head(ByteSource& source) {
  std::string head;
  while (head.size() < 8) {
    const std::string_view block = source.next();
    if (block.empty()) break;
    head += block;
  }
  return head;
}

Encoding encoding_of(std::string_view head) {
  if (head.starts_with("\xEF\xBB\xBF")) return {1, 3, false};
  if (head.starts_with("\xFF\xFE\0\0"sv)) return {4, 4, false};
  if (head.starts_with("\0\0\xFE\xFF"sv)) return {4, 4, true};
  if (head.starts_with("\xFF\xFE")) return {2, 2, false};
  if (head.starts_with("\xFE\xFF")) return {2, 2, true};
  // Without a byte-order mark, the zero bytes of the first ASCII characters show the encoding.
  std::string zeros;
  for (const char byte : head.substr(0, 4)) zeros += byte == '\0' ? '0' : 'x';
  if (zeros == "x000" || zeros == "000x") return {4, 0, zeros[0] == '0'};
  if (zeros == "x0x0" || zeros == "0x0x") return {2, 0, zeros[0] == '0'};
  return {};
}

void refuse_other_containers(std::string_view head, const std::string& name) {
  constexpr std::pair<std::string_view, std::string_view> containers[] = {
      {"PK\3\4", "a zip archive or a spreadsheet"},
      {"\xFD\x37zXZ", "compressed with xz"},
      {"BZh91AY", "compressed with bzip2"},
      {"\x28\xB5\x2F\xFD", "compressed with zstd"},
      {"\x89PNG", "a picture"},
      {"%PDF-", "a PDF file"},
      {"root\0"sv, "a ROOT file"},
      {"\x89HDF", "an HDF5 file"},
      {"\x1F\x8B", "compressed twice"}};
  for (const auto& [magic, what] : containers) {
    if (head.starts_with(magic)) {
      throw FileError(fmt::format("{} is {}: give text, plain or gzipped", name, what));
    }
  }
}

/// Undoes gzip, UTF-16 and UTF-32 where the first bytes show them, and drops a byte-order mark.
std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> source, const std::string& name) {
  std::string head = take_head(*source);
  if (head.starts_with("\x1F\x8B")) {
    source = std::make_unique<Gunzip>(std::make_unique<Memory>(head, std::move(source)), name);
    head = take_head(*source);
  }
  refuse_other_containers(head, name);
  const Encoding encoding = encoding_of(head);
  source = std::make_unique<Memory>(head.substr(encoding.mark), std::move(source));
  if (encoding.width == 1) return source;
  return std::make_unique<WideText>(std::move(source), encoding, name);
}

}  // namespace

LineReader::LineReader(const std::string& path)
    : name_(path == "-" ? "standard input" : path),
      source_(decoded(std::make_unique<File>(path, name_), name_)) {}

LineReader::LineReader(std::string bytes, const std::string& name)
    : name_(name), source_(decoded(std::make_unique<Memory>(std::move(bytes), nullptr), name)) {}

LineReader::LineReader(LineReader&&) noexcept = default;
LineReader::~LineReader() = default;

bool LineReader::refill() {
  const std::string_view block = source_ ? source_->next() : std::string_view();
  if (block.empty()) {
    source_.reset();
    return false;
  }
  buffer_.erase(0, start_);
  start_ = 0;
  if (!after_return_ && block.find('\r') == std::string_view::npos) {
    buffer_ += block;
    return true;
  }
  std::size_t size = buffer_.size();
  buffer_.resize(size + block.size());
  for (const char byte : block) {
    if (byte != '\n' || !after_return_) buffer_[size++] = byte == '\r' ? '\n' : byte;
    after_return_ = byte == '\r';
  }
  buffer_.resize(size);
  return true;
}

std::optional<std::string_view> LineReader::next() {
  for (bool more = true;; more = refill()) {
    const std::string_view unread = std::string_view(buffer_).substr(start_);
    const std::size_t length = std::min(unread.find('\n'), unread.size());
    if (length > max_line_bytes) {
      throw FileError(fmt::format("{}:{}: the line is longer than the limit of {} bytes", name_,
                                  line_ + 1, max_line_bytes));
    }
    if (length == unread.size() && more) continue;
    if (unread.empty()) return std::nullopt;
    start_ += std::min(length + 1, unread.size());
    ++line_;
    return unread.substr(0, length);
  }
}

std::string_view LineReader::peek(std::size_t bytes) {
  while (buffer_.size() - start_ < bytes && refill()) {
  }
  return std::string_view(buffer_).substr(start_);
}

std::string LineReader::place() const {
  return fmt::format("{}:{}", name_, line_);
}

std::string read_text(const std::string& path, std::size_t max_bytes) {
  LineReader reader(path);
  const std::string_view text = reader.peek(std::max(max_bytes, max_bytes + 1));
  if (text.size() > max_bytes) {
    throw FileError(
        fmt::format("{} is longer than the limit of {} bytes", reader.name(), max_bytes));
  }
  return std::string(text);
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 60;
  std::string shown = "'";
  for (const char byte : text.substr(0, longest)) {
    const bool printable = (byte >= ' ' && byte <= '~') || byte == '\t';
    shown += printable ? std::string(1, byte)
                       : fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
  }
  return shown + (text.size() > longest ? "...'" : "'");
}

}  // namespace beamgrid
