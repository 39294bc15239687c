// The way to a luminosity, which a grid and a slice share. `channels` are those of the reader, or
// of a slice of it.
#pragma once

#include "reader.hpp"

namespace beamgrid::detail {

/// False, with nothing written, unless the point is an ordinary one of a channel.
inline bool by_kernel(const Channels& channels, PerBeam<int> partons, Fraction plus, Fraction minus,
                      double mu2, double* luminosity) noexcept {
  const Channel* channel = channels.find(partons);
  return __builtin_expect(
      channel != nullptr && channel->kernel.point(channel->kernel, plus.x(), plus.omx(), minus.x(),
                                                  minus.omx(), mu2, luminosity),
      1);
}

/// For any point and grid, with all checks.
double checked_luminosity(const Reader& reader, const Channels& channels, PerBeam<int> partons,
                          Fraction plus, Fraction minus, double mu2,
                          std::size_t index = Reader::single);

inline double luminosity(const Reader& reader, const Channels& channels, PerBeam<int> partons,
                         Fraction plus, Fraction minus, double mu2,
                         std::size_t index = Reader::single) {
  double value = 0;
  if (by_kernel(channels, partons, plus, minus, mu2, &value)) return value;
  return checked_luminosity(reader, channels, partons, plus, minus, mu2, index);
}

/// The scale of a point is mu2[point * step].
void luminosity_batch(const Reader& reader, const Channels& channels, PerBeam<int> partons,
                      std::size_t count, kernels::Fractions plus, kernels::Fractions minus,
                      const double* mu2, std::size_t step, double* values);

}  // namespace beamgrid::detail
