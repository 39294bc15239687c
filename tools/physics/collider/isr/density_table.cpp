#include "tools/physics/collider/isr/density_table.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t table_degree = 16;
using TableFit = Chebyshev<table_degree>;

double coordinate(std::span<const double> edges, std::size_t cell, double value) {
  return 2 * (value - edges[cell]) / (edges[cell + 1] - edges[cell]) - 1;
}

/// Near z = 1, the series of ln(ln(1/z) / (1-z)) is exact to rounding, and saves two logarithms.
double u_of(Fraction z, double log_omz) {
  const double w = z.omx();
  if (w > 3e-3) return std::log(-log_of(z));
  return log_omz + w * (0.5 + w * (5.0 / 24 + w * (0.125 + w * (251.0 / 2880 + w * (19.0 / 288)))));
}

/// The series is summed for blocks of scales at once. Left to itself, GCC vectorises the sum over
/// terms instead, which is slower. For one scale alone, as the validator asks, the terms lie side
/// by side.
constexpr std::size_t lanes = 8;

std::size_t block_size(std::size_t scales) {
  return scales == 1 ? 1 : lanes;
}

std::size_t padded(std::size_t scales) {
  return (scales + block_size(scales) - 1) / block_size(scales) * block_size(scales);
}

template <class Vector>
[[gnu::always_inline]] inline void sum_blocks(const TableFit::Series& T, const double* c,
                                              double factor, std::span<double> values) {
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
[[gnu::target("avx2")]] void sum_wide_blocks(const TableFit::Series& T, const double* c,
                                             double factor, std::span<double> values) {
  sum_blocks<double __attribute__((vector_size(32)))>(T, c, factor, values);
}
#endif

void sum_scales(const TableFit::Series& T, const double* c, double factor,
                std::span<double> values) {
  if (values.size() == 1) {
    values[0] = factor * TableFit::dot(T, {c, T.size()});
    return;
  }
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return sum_wide_blocks(T, c, factor, values);
#endif
  sum_blocks<double __attribute__((vector_size(16)))>(T, c, factor, values);
}

class TabulatedDensity final : public IsrDensity {
 public:
  TabulatedDensity(const DensityTable& table, std::span<const double> mu2, std::vector<double> xi,
                   std::vector<double> kept)
      : IsrDensity(std::move(xi), std::move(kept)),
        table_(table),
        coefficients_(table.coefficients.size() * padded(mu2.size())) {
    constexpr std::size_t terms = table_degree + 1;
    const std::size_t size = block_size(mu2.size());
    const std::size_t blocks = padded(mu2.size()) / size;
    for (std::size_t s = 0; s < mu2.size(); ++s) {
      const double t = std::log(mu2[s]);
      if (table.zero_edges > 0 && t <= table.t_edges[table.zero_edges - 1]) continue;
      const std::size_t cell = cell_of(table.t_edges, t);
      const TableFit::Series weights = TableFit::weights(coordinate(table.t_edges, cell, t));
      for (std::size_t i = 0; i < table.coefficients.size(); ++i) {
        const std::size_t block = i / terms * blocks + s / size;
        coefficients_[(block * terms + i % terms) * size + s % size] =
            TableFit::dot(weights, std::span(table.coefficients[i]).subspan(cell * table_degree));
      }
    }
  }

  void gamma_hat(Fraction z, double log_omz, std::span<double> values) const override {
    const double u = std::max(u_of(z, log_omz), table_.u_edges.front());
    const std::size_t cell = cell_of(table_.u_edges, u);
    const TableFit::Series T = TableFit::polynomials(coordinate(table_.u_edges, cell, u));
    const auto [times_omz, over_z] = table_.factors;
    sum_scales(T, &coefficients_[cell * padded(values.size()) * T.size()],
               (times_omz ? z.omx() : 1) / (over_z ? z.x() : 1), values);
  }

 private:
  const DensityTable& table_;
  /// [cell in u][block of scales][term][scale in the block]
  std::vector<double> coefficients_;
};

}  // namespace

std::vector<double> table_nodes(std::span<const double> edges) {
  std::vector<double> nodes = {edges.front()};
  for (std::size_t i = 1; i < edges.size(); ++i) {
    for (std::size_t j = 1; j <= table_degree; ++j) {
      nodes.push_back(std::lerp(edges[i - 1], edges[i], (1 + TableFit::nodes()[j]) / 2));
    }
  }
  return nodes;
}

DensityTable::DensityTable(std::vector<double> in_u, std::vector<double> in_t, Factors powers,
                           const std::function<double(std::size_t, std::size_t)>& value)
    : u_edges(std::move(in_u)), t_edges(std::move(in_t)), factors(powers) {
  coefficients.resize((u_edges.size() - 1) * (table_degree + 1));
  bool zero_so_far = true;
  for (std::size_t s = 0; s <= (t_edges.size() - 1) * table_degree; ++s) {
    for (std::size_t cell = 0; cell + 1 < u_edges.size(); ++cell) {
      const TableFit::Series terms = TableFit::through(
          TableFit::each([&](auto j) { return value(cell * table_degree + j, s); }));
      for (std::size_t k = 0; k <= table_degree; ++k)
        coefficients[cell * terms.size() + k].push_back(terms[k]);
      zero_so_far = zero_so_far && terms == TableFit::Series{};
    }
    if (zero_so_far && s % table_degree == 0) ++zero_edges;
  }
}

std::unique_ptr<IsrDensity> DensityTable::at(std::span<const double> mu2, std::vector<double> xi,
                                             const DensityTable* kept) const {
  std::vector<double> deltas(kept == nullptr ? 0 : mu2.size());
  if (kept != nullptr) kept->at(mu2, xi)->gamma_hat(Fraction::from_x(0.5), 0, deltas);
  return std::make_unique<TabulatedDensity>(*this, mu2, std::move(xi), std::move(deltas));
}

}  // namespace beamgrid
