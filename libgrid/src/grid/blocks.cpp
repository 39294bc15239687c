#include "blocks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <tuple>

#include "beamgrid/error.hpp"
#include "file/memory.hpp"

namespace beamgrid::detail {
namespace {

using kernels::Lanes;

constexpr std::size_t most_bytes = std::size_t{2} << 30;

std::size_t triangle(int degree) {
  return static_cast<std::size_t>((degree + 1) * (degree + 2) / 2);
}

double lower_end(std::int64_t slot) {
  const std::int64_t bits = slot << slot_shift;
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

// 1, r, r², ...
std::vector<double> powers(double r, std::size_t count) {
  std::vector<double> result(count, 1);
  for (std::size_t k = 1; k < count; ++k) result[k] = result[k - 1] * r;
  return result;
}

}  // namespace

// Appends the cells of these edges, and the cell of each slot from the first edge to the last.
void BlockStore::AxisData::add_side(const std::vector<double>& edges) {
  std::size_t cell = upper.size();
  for (std::size_t k = 1; k < edges.size(); ++k) {
    const double a = edges[k - 1];
    const double b = edges[k];
    const bool last = k + 1 == edges.size();
    half_width.push_back((axis.logarithmic ? std::log(b / a) : b - a) / 2);
    centre.push_back((axis.logarithmic ? std::log(a) : a) + half_width.back());
    upper.push_back(last ? std::numeric_limits<double>::infinity() : b);
    if (!last && lower_end(slot_of(b, slot_shift)) != b) axis.usual = false;
  }
  axis.first_slot = slot_of(edges.front(), slot_shift);
  for (std::int64_t slot = axis.first_slot; slot <= slot_of(edges.back(), slot_shift); ++slot) {
    while (lower_end(slot) >= upper[cell]) ++cell;
    cell_of_slot.push_back(static_cast<std::uint16_t>(cell));
  }
  axis.cell_of_slot = cell_of_slot.data();
  axis.upper = upper.data();
  axis.centre = centre.data();
  axis.cells = upper.size();
}

const BlockStore::Axes& BlockStore::axes_of(const TableSet& set) {
  const auto [entry, is_new] = axes_.try_emplace(&set);
  auto& [t, mu2] = entry->second;
  if (!is_new) return entry->second;
  t.axis.usual = t.axis.logarithmic = set.logarithmic;
  // Never 0: the sign bit of -0 would give a slot outside the table.
  t.axis.lowest = std::max(set.omx_edges.front(), std::numeric_limits<double>::min());
  t.add_side(set.x_edges);
  const auto middle = static_cast<std::ptrdiff_t>(t.cell_of_slot.size());
  t.add_side(set.omx_edges);
  std::reverse(t.cell_of_slot.begin() + middle, t.cell_of_slot.end());
  t.axis.cell_of_slot += middle;
  mu2.axis.logarithmic = true;
  mu2.add_side(set.mu2_edges);
  return entry->second;
}

Lanes* BlockStore::allocate(std::size_t count) {
  allocated_ += count * sizeof(Lanes);
  if (allocated_ > most_bytes) throw FileError("its tables need more than the limit of 2 GiB");
  resize_at_once(lanes_.emplace_back(), count);
  return lanes_.back().data();
}

// The file's u and v run from -1 to 1. The kernels leave out that scaling, so it goes into the
// coefficients, along with each table's factor.
Block BlockStore::lay_out(const TableSet& set, const Tables& tables) {
  const Axes& axes = axes_of(set);
  int degree = kernels::lowest_degree;
  for (const Term& term : set.terms) degree = std::max(degree, term.i + term.j);
  const std::size_t terms = triangle(degree);
  std::size_t kappa_terms = 2;
  while (kappa_terms < set.kappa_terms) kappa_terms += kernels::kappa_step;
  Lanes* coefficients = allocate(set.cells() * set.mu2_cells() * terms);
  Lanes* kappa_bar = allocate(set.mu2_cells() * kappa_terms);

  std::vector<std::vector<double>> v_scales;
  for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
    const auto& v_scale =
        v_scales.emplace_back(powers(1 / axes.mu2.half_width[m], kappa_terms + degree));
    for (const auto& [lane, table] : tables) {
      for (std::size_t j = 0; j < set.kappa_terms; ++j) {
        kappa_bar[(m + 1) * kappa_terms - 1 - j].lane[lane] =
            set.kappa_polynomial(table.first, m)[j] * v_scale[j];
      }
    }
  }
  std::vector<std::size_t> places;
  places.reserve(set.terms.size());
  for (const Term& term : set.terms) places.push_back(triangle(degree - term.j) - 1 - term.i);
  // An empty lane reads the first table, with the factor 0.
  std::array<int, kernels::lanes> numbers{};
  Lanes factors{};
  for (const auto& [lane, table] : tables) std::tie(numbers[lane], factors.lane[lane]) = table;
  bool finite = true;
  for (std::size_t cell = 0; cell < set.cells(); ++cell) {
    const auto u_scale = powers(1 / axes.t.half_width[cell], degree + 1);
    for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
      Lanes* to = coefficients + (cell * set.mu2_cells() + m) * terms;
      std::array<const double*, kernels::lanes> c{};
      for (int lane = 0; lane < kernels::lanes; ++lane)
        c[lane] = set.polynomial(numbers[lane], cell, m);
      for (std::size_t k = 0; k < places.size(); ++k) {
        const double u = u_scale[set.terms[k].i];
        const double v = v_scales[m][set.terms[k].j];
        double* entry = to[places[k]].lane;
        double size = 0;
#pragma GCC unroll 4
        for (int lane = 0; lane < kernels::lanes; ++lane)
          size += std::fabs(entry[lane] += c[lane][k] * factors.lane[lane] * u * v);
        finite &= std::isfinite(size);
      }
    }
  }
  if (!finite) throw FileError("a cell is too narrow for its coefficients");
  const int usual_degree = axes.t.axis.usual ? degree : 0;
  Block block{nullptr,      axes.t.axis, axes.mu2.axis, degree, usual_degree,
              coefficients, kappa_bar,   kappa_terms,   0,      0};
  block.point = kernels_.moving.point_for(block);
  return block;
}

Block BlockStore::block(const GridData& data, const std::vector<ScaledTable>& tables) {
  const int count = static_cast<int>(tables.size());
  Tables lanes;
  const TableSet* set = nullptr;
  for (int lane = 0; lane < count; ++lane) {
    const auto [ref, factor] = tables[lane];
    if (!ref) continue;
    set = &data.set(ref);
    lanes[lane] = {ref.table, factor};
  }
  Block result{};
  if (set != nullptr) {
    const auto [entry, is_new] = blocks_[set].try_emplace(lanes);
    if (is_new) entry->second = lay_out(*set, lanes);
    result = entry->second;
  }
  result.count = count;
  return result;
}

std::vector<Block> BlockStore::blocks(const GridData& data,
                                      const std::vector<ScaledTable>& tables) {
  std::vector<Block> result;
  for (auto next = tables.begin(); next != tables.end();) {
    const auto start = next;
    // An entry without a table fits into any block, as a lane of zeros.
    for (int set = -1; next != tables.end() && next - start < kernels::lanes; ++next) {
      if (!next->ref) continue;
      if (set >= 0 && next->ref.set != set) break;
      set = next->ref.set;
    }
    result.push_back(block(data, {start, next}));
    result.back().first = static_cast<int>(start - tables.begin());
  }
  return result;
}

Block BlockStore::with_kappa_bar_times(double factor, Block block) {
  const std::size_t count = block.mu2.cells * block.kappa_terms;
  Lanes* scaled = allocate(count);
  for (std::size_t k = 0; k < count; ++k) {
    for (int lane = 0; lane < kernels::lanes; ++lane)
      scaled[k].lane[lane] = factor * block.kappa_bar[k].lane[lane];
  }
  block.kappa_bar = scaled;
  return block;
}

const Lanes* BlockStore::fix_scale(const Block& block, double mu2) {
  const int degree = block.degree;
  Lanes* sliced = allocate(block.t.cells * (degree + 2));
  std::size_t m = 0;
  while (mu2 >= block.mu2.upper[m]) ++m;
  const double v = std::log(mu2) - block.mu2.centre[m];
  for (std::size_t cell = 0; cell < block.t.cells; ++cell) {
    const Lanes* c = block.coefficients + (cell * block.mu2.cells + m) * triangle(degree);
    Lanes* to = sliced + cell * (degree + 2);
    std::fill_n((to++)->lane, kernels::lanes, block.t.centre[cell]);
    for (int row = 0; row <= degree; ++row) {
      for (int i = degree - row; i <= degree; ++i, ++c) {
        for (int lane = 0; lane < kernels::lanes; ++lane) {
          to[i].lane[lane] = to[i].lane[lane] * v + c->lane[lane];
        }
      }
    }
  }
  return sliced;
}

Block BlockStore::slice(const Block& block, double mu2) {
  if (block.coefficients == nullptr) return block;
  const Lanes*& lanes = slices_[block.coefficients];
  if (lanes == nullptr) lanes = fix_scale(block, mu2);
  Block sliced = block;
  sliced.coefficients = lanes;
  sliced.point = kernels_.sliced.point_for(block);
  Lanes* kappa_bar = allocate(1);
  Lanes unused{};
  block.point(block, 0.5, 0.5, mu2, unused.lane, kappa_bar->lane);
  sliced.kappa_bar = kappa_bar;
  return sliced;
}

}  // namespace beamgrid::detail
