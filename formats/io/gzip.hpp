// Compression of a stream, piece by piece.
#pragma once

#include <memory>
#include <string>
#include <string_view>

struct z_stream_s;

namespace beamgrid {

class GzipEncoder {
 public:
  GzipEncoder();
  ~GzipEncoder();
  GzipEncoder(const GzipEncoder&) = delete;
  GzipEncoder& operator=(const GzipEncoder&) = delete;

  /// The next bytes of the gzip file. The `last` call ends it.
  std::string encode(std::string_view bytes, bool last);

 private:
  std::unique_ptr<z_stream_s> stream_;
};

}  // namespace beamgrid
