// The stages that turn a file into UTF-8. Only text_input.cpp needs them.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace beamgrid {

class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// The next bytes, valid until the next call. Empty only at the end.
  virtual std::string_view next() = 0;
};

/// "-" is standard input.
std::unique_ptr<ByteSource> file_source(const std::string& path, const std::string& name);
std::unique_ptr<ByteSource> memory_source(std::string bytes);

/// Undoes gzip, UTF-16 and UTF-32 where the first bytes show them, and drops a byte-order mark.
std::unique_ptr<ByteSource> decoded(std::unique_ptr<ByteSource> source, const std::string& name);

}  // namespace beamgrid
