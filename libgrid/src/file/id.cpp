// A grid's id: SHA-256 of the numbers that affect a value. formats/grid-format.md lists them.
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "access.hpp"

namespace beamgrid {
namespace {

// SHA-256 (FIPS 180-4) of a stream of big-endian doubles, written out since HDF5 is the reader's
// only dependency.
class Sha256 {
 public:
  // The standard's constants are the first 32 fractional bits of the square and cube roots of the
  // primes. A double holds those roots to 50 fractional bits.
  Sha256() {
    const auto fraction = [](double root) {
      return static_cast<std::uint32_t>(std::ldexp(root - std::floor(root), 32));
    };
    for (std::size_t number = 2, found = 0; found < round_constants_.size(); ++number) {
      std::size_t divisor = 2;
      while (number % divisor != 0) ++divisor;
      if (divisor < number) continue;
      if (found < state_.size()) state_[found] = fraction(std::sqrt(static_cast<double>(number)));
      round_constants_[found++] = fraction(std::cbrt(static_cast<double>(number)));
    }
  }

  /// Adds the length of a list, and then its values.
  void add(const std::vector<double>& values) {
    add_double(static_cast<double>(values.size()));
    for (const double value : values) add_double(value);
  }

  /// The first 16 hexadecimal digits of the hash.
  std::string finish() {
    const std::uint64_t bits = 64 * count_;
    add_word(std::uint64_t{1} << 63U);
    while (count_ % 8 != 7) add_word(0);
    add_word(bits);
    std::string digits;
    for (unsigned k = 0; k < 16; ++k)
      digits += "0123456789abcdef"[(state_[k / 8] >> (28 - 4 * (k % 8))) & 15U];
    return digits;
  }

 private:
  static std::uint32_t right(std::uint32_t word, unsigned bits) {
    return (word >> bits) | (word << (32 - bits));
  }

  void add_double(double value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    add_word(bits);
  }

  void add_word(std::uint64_t word) {
    schedule_[2 * (count_ % 8)] = static_cast<std::uint32_t>(word >> 32U);
    schedule_[2 * (count_ % 8) + 1] = static_cast<std::uint32_t>(word);
    if (++count_ % 8 == 0) compress();
  }

  void compress() {
    auto& w = schedule_;
    for (std::size_t k = 16; k < w.size(); ++k) {
      w[k] = w[k - 16] + (right(w[k - 15], 7) ^ right(w[k - 15], 18) ^ (w[k - 15] >> 3U)) +
             w[k - 7] + (right(w[k - 2], 17) ^ right(w[k - 2], 19) ^ (w[k - 2] >> 10U));
    }
    std::array<std::uint32_t, 8> v = state_;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < w.size(); ++k) {
      const auto [a, b, c, d, e, f, g, h] = v;
      const std::uint32_t first = h + (right(e, 6) ^ right(e, 11) ^ right(e, 25)) +
                                  ((e & f) ^ (~e & g)) + round_constants_[k] + w[k];
      const std::uint32_t second =
          (right(a, 2) ^ right(a, 13) ^ right(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      v = {first + second, a, b, c, d + first, e, f, g};
    }
    for (std::size_t k = 0; k < v.size(); ++k) state_[k] += v[k];
  }

  std::array<std::uint32_t, 64> round_constants_{};
  std::array<std::uint32_t, 64> schedule_{};
  std::array<std::uint32_t, 8> state_{};
  /// Of the 64-bit words so far.
  std::uint64_t count_ = 0;
};

template <class... Numbers>
void append(std::vector<double>& list, Numbers... numbers) {
  (list.push_back(static_cast<double>(numbers)), ...);
}

void hash_beams(const Metadata& grid, Sha256& hash) {
  std::vector<double> list;
  append(list, grid.lepton, grid.has_isr, grid.folded, grid.crossing_angle, grid.spread_correlation,
         grid.x_min, grid.mu2_min, grid.mu2_max);
  hash.add(list);
  for (const Beam beam : both_beams) {
    const Spread& spread = grid.spread[beam];
    hash.add({grid.energy[beam], grid.nominal_energy[beam], grid.polarisation[beam], spread.sigma});
    hash.add(spread.factor);
    hash.add(spread.density);
  }
}

// One list for each component, and one for each row of the densities, with its tables of any kind.
void hash_references(const GridData& data, Sha256& hash) {
  for (std::size_t n = 0; n < data.profiles.size(); ++n) {
    const Component& component = data.metadata.components[n];
    const auto [plus, minus] = data.profiles[n];
    std::vector<double> list;
    append(list, component.weight, component.particle.plus, component.particle.minus, plus.set,
           plus.table, minus.set, minus.table);
    hash.add(list);
  }
  for (const Density& row : data.of_kind(Kind::full)) {
    std::vector<double> list;
    append(list, row.beam, row.parton);
    for (const KindInfo& kind : density_kinds) {
      const Density* held = data.density(row.beam, row.parton, kind.kind);
      for (std::size_t n = 0; held != nullptr && n < held->tables.size(); ++n) {
        if (const TableRef ref = held->tables[n]) append(list, kind.kind, n, ref.set, ref.table);
      }
    }
    hash.add(list);
  }
}

}  // namespace

std::string grid_id(const GridData& data) {
  Sha256 hash;
  hash_beams(data.metadata, hash);
  hash_references(data, hash);
  for (const TableSet& set : data.sets) {
    std::vector<double> shape;
    append(shape, set.logarithmic);
    for (const Term& term : set.terms) append(shape, term.i, term.j);
    hash.add(shape);
    for (const auto* list :
         {&set.x_edges, &set.omx_edges, &set.mu2_edges, &set.coefficients, &set.kappa_bar})
      hash.add(*list);
  }
  return hash.finish();
}

}  // namespace beamgrid
