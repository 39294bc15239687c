#include "tools/jobs/validate/subject.hpp"
#include "tools/physics/numerics/interval.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {
namespace {

double in_logarithm(Interval range, Uniform& uniform) {
  return range.at(2 * uniform() - 1);
}

void add_cells(const TableSet& set, std::span<const Fraction> landmarks, Uniform& uniform,
               std::vector<Probe>& probes) {
  std::vector<double> corners;
  for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
    corners.push_back(set.mu2_edges[m]);
    corners.push_back(std::nextafter(set.mu2_edges[m + 1], 0.0));
  }
  corners.back() = set.mu2_edges.back();
  probes.push_back({Fraction::from_omx(0), corners});
  probes.push_back({Fraction::from_x(0.5), corners});

  for (const Half half : both_halves) {
    const std::vector<double>& edges = half == Half::low ? set.x_edges : set.omx_edges;
    for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
      const Interval cell{edges[k], edges[k + 1]};
      // The builder puts a cell this narrow around a jump of a profile. It holds no probability.
      if (cell.b - cell.a < 2e-12 * cell.b) continue;
      probes.push_back({fraction_at(half, cell.a), corners});
      probes.push_back({fraction_at(half, std::nextafter(cell.b, 0.0)), corners});
      for (const Fraction y : landmarks) {
        const bool inside = half_of(y) == half && exact_part(y) > cell.a && exact_part(y) < cell.b;
        if (inside) probes.push_back({y, corners});
      }
      const double t =
          set.logarithmic ? in_logarithm(cell, uniform) : cell.a + uniform() * (cell.b - cell.a);
      Probe& inside = probes.emplace_back(Probe{fraction_at(half, t), {}});
      for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
        inside.mu2.push_back(in_logarithm({set.mu2_edges[m], set.mu2_edges[m + 1]}, uniform));
      }
    }
  }
}

}  // namespace

std::vector<Probe> probes_for(const TableSet& set, std::span<const Fraction> landmarks,
                              std::size_t random, std::uint64_t seed) {
  Uniform uniform(seed);
  std::vector<Probe> probes;
  add_cells(set, landmarks, uniform, probes);

  const double x_min = set.x_edges.front();
  for (std::size_t k = 0; k < random; ++k) {
    const double mu2 = in_logarithm({set.mu2_edges.front(), set.mu2_edges.back()}, uniform);
    const std::array choices{Fraction::from_x(x_min + (1 - x_min) * uniform()),
                             Fraction::from_omx(in_logarithm({1e-16, 0.5}, uniform)),
                             Fraction::from_x(in_logarithm({x_min, 0.5}, uniform)),
                             Fraction::from_omx(in_logarithm({1e-6, 0.5}, uniform)),
                             Fraction::from_omx(in_logarithm({smallest_omx, 1e-16}, uniform))};
    probes.push_back({choices[k % choices.size()], {mu2}});
  }
  return probes;
}

}  // namespace beamgrid
