// The one place where users' text is read. It undoes gzip, UTF-16 and UTF-32, drops a byte-order
// mark, and takes LF, CRLF and CR as the end of a line. Failures are FileError or NotFoundError,
// and name the file.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace beamgrid {

class ByteSource;

/// The whole of a file as UTF-8 with LF line ends. "-" is standard input.
std::string read_text(const std::string& path, std::size_t max_bytes);

/// Streams lines, in memory that does not grow with the file.
class LineReader {
 public:
  static constexpr std::size_t max_line_bytes = 1 << 20;

  /// "-" is standard input.
  explicit LineReader(const std::string& path);
  /// Reads the bytes of a file from memory. `name` stands for it in messages.
  LineReader(std::string bytes, const std::string& name);
  LineReader(LineReader&&) noexcept;
  ~LineReader();

  /// The next line without its end, valid until the next call.
  std::optional<std::string_view> next();
  /// Text that next() has yet to give: at least `bytes` of it, or all that is left.
  std::string_view peek(std::size_t bytes);

  const std::string& name() const { return name_; }
  /// The number of the last line given, from 1.
  std::size_t line() const { return line_; }
  /// "file:line" of the last line given.
  std::string place() const;

 private:
  bool refill();

  std::string name_;
  std::unique_ptr<ByteSource> source_;
  std::string buffer_;
  std::size_t start_ = 0;
  std::size_t line_ = 0;
  bool after_return_ = false;
};

/// A piece of a file in quotes, short and printable, for a message.
std::string excerpt(std::string_view text);

}  // namespace beamgrid
