#include <algorithm>
#include <charconv>
#include <cmath>

#include "formats/beams/events.hpp"

namespace beamgrid {

void Rounding::note_digits(double written) {
  char text[32] = {};
  char* const end =
      std::to_chars(text, text + sizeof text, written, std::chars_format::scientific).ptr;
  char* const letter = std::find(text, end, 'e');
  int exponent = 0;
  if (letter != end) std::from_chars(letter + (letter[1] == '+' ? 2 : 1), end, exponent);
  const int shown = std::max(1, static_cast<int>(letter - text) - 1);
  decimals = std::max(decimals, shown - 1 - exponent);
  digits = std::max(digits, shown);
}

// Bisection finds the energy at which `above` turns true. The result is half-way between the first
// written number from there on and the one before it, since rounding switches between them there.
double Rounding::parting(const std::function<bool(double)>& above, double limit) const {
  if (!edges.empty()) {
    std::size_t bin = 0;
    while (bin + 1 < edges.size() && !above((edges[bin] + edges[bin + 1]) / 2)) ++bin;
    return edges[bin];
  }
  double low = 0;
  double high = limit;
  for (int halving = 0; halving < 100; ++halving) {
    const double middle = (low + high) / 2;
    (above(middle) ? high : low) = middle;
  }
  // With more digits, the rounding is finer than any bin.
  constexpr int most_digits = 12;
  if (digits == 0 || digits > most_digits) return high;
  // From one power of ten to the next, the written numbers are the multiples of 1 / scale.
  const int decade = static_cast<int>(std::floor(std::log10(high / unit * (1 - 1e-14))));
  const double scale = std::pow(10.0, std::min(decimals, digits - 1 - decade));
  double n = std::floor(high / unit * scale) - 1;
  for (int step = 0; step < 3 && (n < 0 || !above(n / scale * unit)); ++step) ++n;
  return std::max(0.0, (n - 0.5) / scale * unit);
}

}  // namespace beamgrid
