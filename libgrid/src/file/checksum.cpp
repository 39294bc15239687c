#include "checksum.hpp"

#include <array>
#include <cstring>
#include <utility>

namespace beamgrid {
namespace {

// zlib's CRC-32, written out since HDF5 is the reader's only dependency. table[k][b] is the CRC of
// the byte b followed by `skip` + k zero bytes, so that a double takes one step.
using Table = std::array<std::array<std::uint32_t, 256>, 8>;

constexpr Table make_table(int skip) {
  Table made{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t crc = byte;
    for (int bit = 0; bit < 8 * skip; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) * 0xEDB88320U);
    for (auto& row : made) {
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) * 0xEDB88320U);
      row[byte] = crc;
    }
  }
  return made;
}

// A step waits for the one before. So a long array is dealt out to this many running CRCs, each of
// which skips the others' doubles. They are merged in the last round.
constexpr std::size_t strands = 4;
constexpr Table crc_table = make_table(0);
constexpr Table strand_table = make_table(8 * (strands - 1));

std::uint32_t feed(std::uint32_t crc, const std::string& text) {
  for (const char c : text)
    crc = (crc >> 8U) ^ crc_table[0][(crc ^ static_cast<unsigned char>(c)) & 0xFFU];
  return crc;
}

[[gnu::always_inline]] inline std::uint32_t feed(std::uint32_t crc, double value,
                                                 const Table& table = crc_table) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  bits ^= crc;
  std::uint32_t next = 0;
#pragma GCC unroll 8
  for (unsigned k = 0; k < 8; ++k) next ^= table[7 - k][(bits >> (8 * k)) & 0xFFU];
  return next;
}

}  // namespace

void Checksum::add(const std::string& name, const Shape& shape, const std::vector<double>& values) {
  std::uint32_t crc = feed(~0U, name + '\0');
  for (const std::size_t extent : shape) crc = feed(crc, static_cast<double>(extent));
  std::array<std::uint32_t, strands> strand{std::exchange(crc, 0)};
  std::size_t at = 0;
  for (; at + 2 * strands <= values.size(); at += strands) {
#pragma GCC unroll 4
    for (std::size_t k = 0; k < strands; ++k)
      strand[k] = feed(strand[k], values[at + k], strand_table);
  }
  for (std::size_t k = 0; at < values.size(); ++k, ++at)
    crc = feed(crc ^ (k < strands ? strand[k] : 0), values[at]);
  if (values.empty()) crc = strand[0];
  sum_ += ~crc;
}

void Checksum::add(const std::string& name, const std::string& text) {
  sum_ += ~feed(feed(~0U, name + '\0'), text);
}

}  // namespace beamgrid
