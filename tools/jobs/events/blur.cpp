#include "tools/jobs/events/blur.hpp"

#include <algorithm>
#include <cmath>

#include "libgrid/internal/fraction.hpp"
#include "libgrid/internal/gauss.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {
namespace {

// Near a = 0 the luminosity goes as a^(β-1). With a = top t^power and a power near 1/β, it is
// nearly flat in t. So one candidate t is taken in each of a few equal strata of (0, 1), and one
// candidate is picked with a probability proportional to luminosity × da/dt.
constexpr std::size_t strata = 12;
constexpr double power = 25;
// The smallest candidate for a, so that a^(β-1) does not overflow.
constexpr double smallest_a = 1e-200;

PerBeam<Fraction> point_on_line(double sum, Beam beam, double own) {
  PerBeam<Fraction> x{from_log(-own), from_log(own - sum)};
  if (beam == Beam::minus) std::swap(x.plus, x.minus);
  return x;
}

// Adds Gauss nodes on the line a+ + a- = `sum`, along which the a of `beam` runs from 0 to `top`.
void add_line(std::vector<HiddenPoint>& points, double weight, double sum, Beam beam, double top) {
  constexpr double steeper = 40;
  for (const sampling::GaussNode& node : sampling::gauss_nodes<16>()) {
    const double own = top * std::pow(node.place, steeper);
    points.push_back({point_on_line(sum, beam, own), weight * node.weight * own / node.place});
  }
}

// Draws a point with a+ + a- < `top`, with a candidate in each pair of strata.
PerBeam<Fraction> draw_in_corner(const Grid& grid, PerBeam<int> partons, Scale scale, double top,
                                 std::array<double, 2> random) {
  // The low bits of a random number serve as another.
  const PerBeam<double> offset{random[0], std::fmod(random[0] * 0x1p20, 1.0)};
  std::vector<PerBeam<Fraction>> points(strata * strata, point_on_line(0, Beam::plus, 0));
  std::array<double, strata * strata> up_to{};
  double total = 0;
  for (std::size_t k = 0; k < points.size(); ++k) {
    double jacobian = 1;
    double sum = 0;
    for (const Beam beam : both_beams) {
      const std::size_t stratum = beam == Beam::plus ? k / strata : k % strata;
      const double t = std::max((static_cast<double>(stratum) + offset[beam]) / strata, 1e-4);
      const double a = top * std::pow(t, power);
      points[k][beam] = from_log(-a);
      jacobian *= a / t;
      sum += a;
    }
    const auto [plus, minus] = points[k];
    if (sum < top)
      total +=
          jacobian * std::abs(grid.luminosity(partons.plus, partons.minus, plus, minus, scale));
    up_to[k] = total;
  }
  return points[std::lower_bound(up_to.begin(), up_to.end() - 1, random[1] * total) -
                up_to.begin()];
}

}  // namespace

double rounding_error(int digits) {
  // An event with fewer digits than this has been typed, and is taken to be exact.
  constexpr int fewest = 5;
  return digits < fewest ? 0 : 5 * std::pow(10.0, -digits);
}

// With a = -ln x, the sum a+ + a- is known. Where the smaller a lies below twice the blur, it is
// drawn again from the luminosity at that sum. The redrawn zone is the same for every event, so a
// sample with no blur at all also keeps its distribution.
PerBeam<Fraction> resolve_blur(const Grid& grid, PerBeam<int> partons, Scale scale,
                               PerBeam<double> a, Blur blur, std::array<double, 2> random) {
  const double sum = std::max(a.plus + a.minus, 0.0);
  if (blur.sum > Blur::finest_sum && sum < blur.sum)
    return draw_in_corner(grid, partons, scale, blur.sum, random);
  const auto point = [sum](Beam beam, double own) { return point_on_line(sum, beam, own); };
  const Beam nearer = a.plus < a.minus ? Beam::plus : Beam::minus;
  const double zone = 2 * blur.each;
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

std::vector<HiddenPoint> hidden_points(PerBeam<double> a, Blur blur) {
  const double resolution = blur.sum;
  const double sum = a.plus + a.minus;
  const double zone = std::max(2 * blur.each, resolution / 2);
  const Beam nearer = a.plus < a.minus ? Beam::plus : Beam::minus;
  std::vector<HiddenPoint> points;
  if (sum < resolution) {
    for (const sampling::GaussNode& node : sampling::gauss_nodes<8>()) {
      const double smaller = resolution * std::pow(node.place, power);
      for (const Beam beam : both_beams)
        add_line(points, node.weight * smaller / node.place, smaller, beam, smaller / 2);
    }
  } else if (sum < 2 * zone) {
    for (const Beam beam : both_beams) add_line(points, 1, sum, beam, sum / 2);
  } else if (a[nearer] < zone) {
    add_line(points, 1, sum, nearer, zone);
  } else {
    points.push_back({point_on_line(sum, nearer, a[nearer]), 1});
  }
  return points;
}

}  // namespace beamgrid
