#include "tools/physics/collider/isr/solution.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "formats/text/particles.hpp"
#include "tools/physics/collider/isr/evolution.hpp"
#include "tools/physics/collider/isr/inversion.hpp"
#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/interval.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::dglap {
namespace {

constexpr std::size_t degree = 16;
using Fit = Chebyshev<degree>;

/// The nodes of all cells, rising. Neighbours share one, so that their polynomials join.
std::vector<double> nodes_of(std::span<const double> edges) {
  std::vector<double> nodes = {edges.front()};
  for (std::size_t i = 1; i < edges.size(); ++i) {
    for (std::size_t j = 1; j <= degree; ++j) {
      nodes.push_back(std::lerp(edges[i - 1], edges[i], (1 + Fit::nodes()[j]) / 2));
    }
  }
  return nodes;
}

double coordinate(std::span<const double> edges, std::size_t cell, double value) {
  return 2 * (value - edges[cell]) / (edges[cell + 1] - edges[cell]) - 1;
}

using Field = double Reduced::*;
/// In the order of Solution::partons().
constexpr std::array<Field, 3> fields = {&Reduced::lepton, &Reduced::antilepton, &Reduced::photon};

/// The coupling's cells that meet the card's range.
std::vector<double> t_edges_for(const Coupling& coupling, const NodesCard& ranges) {
  const std::vector<double>& edges = coupling.edges();
  const auto first = static_cast<std::ptrdiff_t>(cell_of(edges, std::log(ranges.mu2_min)));
  return {edges.begin() + first, edges.end()};
}

/// Octaves of u towards z = 1, until (1-z)^ξ has died away, and steps of 1 towards x_min.
std::vector<double> u_edges_for(const Coupling& coupling, const NodesCard& ranges) {
  const double lowest = lowest_singlet_u - 64 / coupling.at(std::log(ranges.mu2_min)).xi();
  const double highest = std::log(-std::log(ranges.x_min));
  std::vector<double> edges = {0, -1};
  while (edges.back() > lowest) edges.push_back(2 * edges.back());
  std::reverse(edges.begin(), edges.end());
  while (edges.back() < highest) edges.push_back(edges.back() + 1);
  return edges;
}

/// Near z = 1, the series of ln(ln(1/z) / (1-z)) is exact to rounding, and saves two logarithms.
double u_of(Fraction z, double log_omz) {
  const double w = z.omx();
  if (w > 3e-3) return std::log(-log_of(z));
  return log_omz + w * (0.5 + w * (5.0 / 24 + w * (0.125 + w * (251.0 / 2880 + w * (19.0 / 288)))));
}

/// Scales are summed in blocks. Left to itself, GCC vectorises the sum over terms instead, which is
/// slower. One scale alone, as the validator asks, has its terms side by side.
constexpr std::size_t lanes = 8;

std::size_t block_size(std::size_t scales) {
  return scales == 1 ? 1 : lanes;
}

std::size_t padded(std::size_t scales) {
  return (scales + block_size(scales) - 1) / block_size(scales) * block_size(scales);
}

template <class Vector>
[[gnu::always_inline]] inline void sum_blocks(const Fit::Series& T, const double* c, double factor,
                                              std::span<double> values) {
  constexpr std::size_t width = sizeof(Vector) / sizeof(double);
  for (std::size_t first = 0; first < values.size(); first += lanes) {
    Vector sum[lanes / width]{};
#pragma GCC unroll 1  // Unrolled, it runs out of registers.
    for (const double term : T) {
#pragma GCC unroll 4
      for (Vector& part : sum) {
        Vector next;
        std::memcpy(&next, c, sizeof next);
        part += term * next;
        c += width;
      }
    }
#pragma GCC unroll 4
    for (Vector& part : sum) part *= factor;
    if (first + lanes <= values.size()) {
      std::memcpy(&values[first], sum, sizeof sum);
    } else {
      for (std::size_t i = 0; first + i < values.size(); ++i)
        values[first + i] = sum[i / width][i % width];
    }
  }
}

#if defined(__x86_64__)
// Without fused operations, so that it gives the same bits.
[[gnu::target("avx2")]] void sum_wide_blocks(const Fit::Series& T, const double* c, double factor,
                                             std::span<double> values) {
  sum_blocks<double __attribute__((vector_size(32)))>(T, c, factor, values);
}
#endif

void sum_scales(const Fit::Series& T, const double* c, double factor, std::span<double> values) {
  if (values.size() == 1) {
    values[0] = factor * Fit::dot(T, {c, T.size()});
    return;
  }
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return sum_wide_blocks(T, c, factor, values);
#endif
  sum_blocks<double __attribute__((vector_size(16)))>(T, c, factor, values);
}

class Density final : public IsrDensity {
 public:
  /// `coefficients` runs over cells in u, then blocks of scales, then terms.
  Density(Field field, const Theory& theory, std::span<const double> u_edges,
          std::vector<double> xi, std::vector<double> kept, std::vector<double> coefficients)
      : vanishes_(field == (theory.in_photon ? &Reduced::photon : &Reduced::antilepton)),
        has_pole_(theory.pole() != 0),
        u_edges_(u_edges),
        lowest_u_(field == &Reduced::lepton && !theory.in_photon ? u_edges.front()
                                                                 : lowest_singlet_u),
        xi_(std::move(xi)),
        kept_(std::move(kept)),
        coefficients_(std::move(coefficients)) {}

  std::span<const double> xi() const override { return xi_; }
  std::span<const double> kept() const override { return kept_; }

  void gamma_hat(Fraction z, double log_omz, std::span<double> values) const override {
    const double u = std::max(u_of(z, log_omz), lowest_u_);
    const std::size_t cell = cell_of(u_edges_, u);
    const Fit::Series T = Fit::polynomials(coordinate(u_edges_, cell, u));
    const double powers = (vanishes_ ? z.omx() : 1) / (has_pole_ ? z.x() : 1);
    sum_scales(T, &coefficients_[cell * padded(xi_.size()) * T.size()], powers, values);
  }

 private:
  /// Whether it goes as 1-z.
  bool vanishes_;
  bool has_pole_;
  std::span<const double> u_edges_;
  double lowest_u_;
  std::vector<double> xi_;
  std::vector<double> kept_;
  std::vector<double> coefficients_;
};

}  // namespace

Solution::Solution(const Coupling& coupling, const NodesCard& ranges, int threads)
    : coupling_(coupling),
      t_edges_(t_edges_for(coupling, ranges)),
      u_edges_(u_edges_for(coupling, ranges)) {
  const std::vector<double> t = nodes_of(t_edges_);
  const std::vector<double> u = nodes_of(u_edges_);
  std::vector<std::vector<Reduced>> solved(u.size());
  parallel_for(u.size(), threads, [&](std::size_t i) { solved[i] = solve_at(coupling, u[i], t); });

  if (coupling.theory().in_photon) kept_ = photons_kept(coupling, t);
  for (std::size_t parton = 0; parton < fields.size(); ++parton) {
    coefficients_[parton].resize(u.size() / degree * (degree + 1));
    for (std::size_t s = 0; s < t.size(); ++s) {
      for (std::size_t first = 0; first + degree < u.size(); first += degree) {
        const Fit::Series terms =
            Fit::through(Fit::each([&](auto j) { return solved[first + j][s].*fields[parton]; }));
        for (std::size_t k = 0; k <= degree; ++k)
          coefficients_[parton][first / degree * (degree + 1) + k].push_back(terms[k]);
      }
    }
  }
}

std::array<int, 3> Solution::partons() const {
  const int lepton = coupling_.theory().lepton;
  return {lepton, particle_of(lepton).antiparticle, pdg::photon};
}

std::vector<double> Solution::kept(std::span<const double> mu2) const {
  std::vector<double> values;
  for (const double scale : mu2) {
    const double t = std::log(scale);
    const std::size_t cell = cell_of(t_edges_, t);
    values.push_back(Fit::dot(Fit::weights(coordinate(t_edges_, cell, t)),
                              std::span(kept_).subspan(cell * degree)));
  }
  return values;
}

std::unique_ptr<IsrDensity> Solution::at(int parton, std::span<const double> mu2) const {
  constexpr std::size_t terms = degree + 1;
  const Theory& theory = coupling_.theory();
  const std::array held = partons();
  const std::size_t index = std::ranges::find(held, parton) - held.begin();
  const Field field = fields.at(index);
  const auto& columns = coefficients_[index];
  const std::size_t row_size = columns.size();
  std::vector<double> xi(mu2.size());
  const std::size_t size = block_size(mu2.size());
  const std::size_t blocks = padded(mu2.size()) / size;
  std::vector<double> coefficients(row_size * blocks * size);
  for (std::size_t s = 0; s < mu2.size(); ++s) {
    const double t = std::log(mu2[s]);
    xi[s] = field == &Reduced::lepton && !theory.in_photon ? coupling_.at(t).xi() : 1;
    const std::size_t cell = cell_of(t_edges_, t);
    const Fit::Series weights = Fit::weights(coordinate(t_edges_, cell, t));
    for (std::size_t i = 0; i < row_size; ++i) {
      const std::size_t block = i / terms * blocks + s / size;
      coefficients[(block * terms + i % terms) * size + s % size] =
          Fit::dot(weights, std::span(columns[i]).subspan(cell * degree));
    }
  }
  return std::make_unique<Density>(
      field, theory, u_edges_, std::move(xi),
      theory.in_photon && parton == pdg::photon ? kept(mu2) : std::vector<double>(),
      std::move(coefficients));
}

}  // namespace beamgrid::dglap
