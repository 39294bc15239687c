// Checks HDF5's object headers before HDF5 reads them.
//
// HDF5 1.10 finds a wrong checksum itself, but then leaks the header, and for that prints "infinite
// loop closing library" when the host program exits. The layout is that of the HDF5 File Format
// Specification, sections II.A and IV.A.1.
#include <array>
#include <vector>

#include "image.hpp"

namespace beamgrid::hdf5 {
namespace {

constexpr std::size_t signature_size = 4;
constexpr std::size_t checksum_size = 4;

// A little-endian integer. Bytes past the end count as 0.
std::uint64_t integer(std::string_view bytes, std::uint64_t at, std::size_t size) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < size && k < sizeof value && at + k < bytes.size(); ++k) {
    value |= std::uint64_t{static_cast<unsigned char>(bytes[at + k])} << (8 * k);
  }
  return value;
}

std::uint32_t rotated(std::uint32_t word, unsigned bits) {
  return (word << bits) | (word >> (32 - bits));
}

// Jenkins's lookup3, which is HDF5's checksum. Three words take in twelve bytes at a time.
std::uint32_t lookup3(std::string_view bytes) {
  std::array<std::uint32_t, 3> word{};
  word.fill(0xDEADBEEFU + static_cast<std::uint32_t>(bytes.size()));
  for (std::size_t at = 0;; at += 12) {
    for (std::size_t k = 0; k < 3; ++k) {
      word[k] += static_cast<std::uint32_t>(integer(bytes, at + 4 * k, 4));
    }
    if (at + 12 >= bytes.size()) break;
    std::size_t k = 0;
    for (const unsigned bits : {4U, 6U, 8U, 16U, 19U, 4U}) {
      std::uint32_t& before = word[(k + 2) % 3];
      word[k % 3] = (word[k % 3] - before) ^ rotated(before, bits);
      before += word[(k + 1) % 3];
      ++k;
    }
  }
  std::size_t k = 2;
  for (const unsigned bits : {14U, 11U, 25U, 16U, 4U, 14U, 24U}) {
    const std::uint32_t before = word[(k + 2) % 3];
    word[k % 3] = (word[k % 3] ^ before) - rotated(before, bits);
    ++k;
  }
  return word[2];
}

// A stretch of a header: a prefix, messages, and the checksum of both.
struct Chunk {
  std::uint64_t address;
  std::uint64_t prefix;
  std::uint64_t size;
};

Chunk first_chunk(std::string_view file, std::uint64_t address, std::uint64_t flags) {
  const std::size_t times = (flags & 0x20U) != 0 ? 16 : 0;
  const std::size_t phase_change = (flags & 0x10U) != 0 ? 4 : 0;
  const std::size_t size_at = signature_size + 2 + times + phase_change;
  const std::size_t width = std::size_t{1} << (flags & 3U);
  const std::size_t prefix = size_at + width;
  return {address, prefix, prefix + integer(file, address + size_at, width) + checksum_size};
}

// A header in the format of HDF5 1.6 starts with 16 bytes, which give the size of the rest.
bool old_header_fits(std::string_view from_header) {
  return 16 + integer(from_header, 8, 4) <= from_header.size();
}

// The superblocks that go with checksummed headers give the widths of addresses and of lengths.
constexpr std::size_t version_at = 8;
constexpr std::size_t address_width_at = 9;
constexpr std::size_t length_width_at = 10;
constexpr std::size_t addresses_at = 12;

}  // namespace

bool header_is_sound(std::string_view file, std::uint64_t address) {
  if (address >= file.size()) return true;
  if (file.substr(address, signature_size) != "OHDR") return old_header_fits(file.substr(address));
  if (integer(file, version_at, 1) < 2) return true;
  const std::size_t address_width = integer(file, address_width_at, 1);
  const std::size_t length_width = integer(file, length_width_at, 1);
  const std::uint64_t flags = integer(file, address + signature_size + 1, 1);
  const std::size_t message_prefix = (flags & 4U) != 0 ? 6 : 4;
  constexpr std::uint64_t continuation = 0x10;

  // Chunks don't overlap, which bounds the work where continuations form a loop.
  std::uint64_t unseen = file.size();
  for (std::vector<Chunk> chunks{first_chunk(file, address, flags)}; !chunks.empty();) {
    const Chunk chunk = chunks.back();
    chunks.pop_back();
    if (chunk.size < chunk.prefix + checksum_size || chunk.size > unseen ||
        chunk.address > file.size() - chunk.size) {
      return false;
    }
    unseen -= chunk.size;
    const std::string_view body = file.substr(chunk.address, chunk.size - checksum_size);
    if (lookup3(body) != integer(file, chunk.address + body.size(), checksum_size)) return false;
    for (std::size_t at = chunk.prefix; at + message_prefix <= body.size();
         at += message_prefix + integer(body, at + 1, 2)) {
      if (integer(body, at, 1) != continuation) continue;
      const std::size_t data = at + message_prefix;
      chunks.push_back({integer(body, data, address_width), signature_size,
                        integer(body, data + address_width, length_width)});
    }
  }
  return true;
}

bool root_header_is_sound(std::string_view file) {
  if (integer(file, version_at, 1) < 2) return true;
  // The root's address follows those of the base, the extension and the end of the file.
  const std::size_t width = integer(file, address_width_at, 1);
  return header_is_sound(file, integer(file, addresses_at + 3 * width, width));
}

}  // namespace beamgrid::hdf5
