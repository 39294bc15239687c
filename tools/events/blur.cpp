#include "tools/events/blur.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/fraction.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {
namespace {

// Near a = 0 the luminosity goes as a^(β-1). With a = top t^power and a power near 1/β, it is
// nearly flat in t. So one value of t is taken in each of a few equal strata of (0, 1), and one of
// those is picked by its weight, luminosity × da/dt.
constexpr std::size_t strata = 12;
constexpr double power = 25;
// No candidate is smaller, so that a^(β-1) does not overflow.
constexpr double smallest_a = 1e-200;

}  // namespace

// With a = -ln x, the sum a+ + a- is known. Where the smaller a lies below twice the blur, it is
// drawn again from the luminosity along that line. This zone is the same for every event, so a
// sample that was not blurred at all keeps its distribution too.
PerBeam<Fraction> resolve_blur(const Grid& grid, PerBeam<int> partons, Scale scale,
                               PerBeam<double> a, double blur, std::array<double, 2> random) {
  const double sum = std::max(a.plus + a.minus, 0.0);
  const auto point = [&](Beam beam, double own) {
    PerBeam<Fraction> x{from_log(-own), from_log(own - sum)};
    if (beam == Beam::minus) std::swap(x.plus, x.minus);
    return x;
  };
  const Beam nearer = a.plus < a.minus ? Beam::plus : Beam::minus;
  const double zone = 2 * blur;
  const double top = std::min(zone, sum / 2);
  if (top <= smallest_a || (a[nearer] >= zone && sum >= 2 * zone)) {
    return point(nearer, std::max(a[nearer], 0.0));
  }

  const std::size_t count = sum < 2 * zone ? 2 * strata : strata;
  const auto beam_of = [&](std::size_t k) { return k < strata ? nearer : other(nearer); };
  std::array<double, 2 * strata> own{};
  std::array<double, 2 * strata> up_to{};
  double total = 0;
  for (std::size_t k = 0; k < count; ++k) {
    const double t = (static_cast<double>(k % strata) + random[0]) / strata;
    own[k] = k < strata ? std::max(top * std::pow(t, power), smallest_a) : own[k - strata];
    const auto [plus, minus] = point(beam_of(k), own[k]);
    total +=
        std::abs(grid.luminosity(partons.plus, partons.minus, plus, minus, scale)) * own[k] / t;
    up_to[k] = total;
  }
  std::size_t k = 0;
  while (k + 1 < count && up_to[k] < random[1] * total) ++k;
  return point(beam_of(k), own[k]);
}

}  // namespace beamgrid
