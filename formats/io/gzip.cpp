#include "formats/io/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <new>

namespace beamgrid {

// Higher levels take three times as long, and shorten a file of events by a fifth.
GzipEncoder::GzipEncoder() : stream_(std::make_unique<z_stream>()) {
  constexpr int gzip_window = MAX_WBITS + 16;
  constexpr int memory_level = 8;
  if (deflateInit2(stream_.get(), Z_BEST_SPEED, Z_DEFLATED, gzip_window, memory_level,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
}

GzipEncoder::~GzipEncoder() {
  deflateEnd(stream_.get());
}

std::string GzipEncoder::encode(std::string_view bytes, bool last) {
  stream_->next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream_->avail_in = static_cast<uInt>(bytes.size());
  std::string encoded;
  std::array<char, 1 << 16> block{};
  do {
    stream_->next_out = reinterpret_cast<Bytef*>(block.data());
    stream_->avail_out = block.size();
    deflate(stream_.get(), last ? Z_FINISH : Z_NO_FLUSH);
    encoded.append(block.data(), block.size() - stream_->avail_out);
  } while (stream_->avail_out == 0);
  return encoded;
}

}  // namespace beamgrid
