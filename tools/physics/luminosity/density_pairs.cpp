#include "tools/physics/luminosity/density_pairs.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

#include "libgrid/internal/access.hpp"
#include "libgrid/internal/curve.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/piecewise.hpp"

namespace beamgrid::luminosity {
namespace {

constexpr std::size_t most_sets = 4;
constexpr std::size_t most_pairs = 64;

// One beam's density in component n, or nothing if that component lacks the parton.
std::optional<ScaledTable> factor_of(const GridData& data, std::size_t n, Beam beam, int parton,
                                     Losses losses, bool helicity) {
  const Metadata& grid = data.metadata;
  const bool alone = losses == Losses::isr_alone;
  const double root_weight = alone ? 1 : std::sqrt(grid.components[n].weight);
  if (grid.has_isr && losses != Losses::beams_alone) {
    const TableRef ref =
        data.table(beam, parton, alone ? isr_kind(helicity) : full_kind(helicity), n);
    return ref ? std::optional(ScaledTable{ref, root_weight}) : std::nullopt;
  }
  const int particle = alone ? beam_lepton(beam, grid.lepton) : grid.components[n].particle[beam];
  if (particle != pdg_code(parton)) return std::nullopt;
  const double polarisation = particle == pdg::photon ? 0 : grid.polarisation[beam];
  const double share = is_state(parton) ? (1 + helicity_of(parton) * polarisation) / 2 : 1;
  return ScaledTable{alone ? TableRef() : data.profiles[n][beam], share * root_weight};
}

std::vector<double> edges_of(const GridData& data, const std::set<int>& sets) {
  std::vector<double> edges{0, 20};
  for (const int set : sets) {
    const std::vector<double> cells = sampling::cell_edges(data.sets[set]);
    edges.insert(edges.end(), cells.begin(), cells.end());
  }
  const double last = std::ranges::max(edges);
  return partition(edges, sampling::to_q(Fraction::from_x(data.metadata.x_min)), last);
}

}  // namespace

DensityPairs::DensityPairs(const Grid& whole, std::span<const PerBeam<int>> pairs, Losses losses,
                           PerBeam<bool> helicity)
    : grid(whole),
      has_isr(whole.metadata().has_isr && losses != Losses::beams_alone),
      shift(losses == Losses::isr_alone ? 0 : folding_shift(whole.metadata())),
      components(losses == Losses::isr_alone ? 1 : whole.components()) {
  const GridData& data = detail::Access::data(grid);
  std::vector<std::set<int>> sets;
  for (std::size_t k = 0; k < pairs.size() * components; ++k) {
    const PerBeam<int> partons = held_partons(data, pairs[k / components]);
    const std::size_t n = k % components;
    const auto plus = factor_of(data, n, Beam::plus, partons.plus, losses, helicity.plus);
    const auto minus = factor_of(data, n, Beam::minus, partons.minus, losses, helicity.minus);
    if (!plus || !minus) continue;
    std::set<int> own{plus->ref.set, minus->ref.set};
    own.erase(-1);
    std::set<int> joined = own;
    if (!sets.empty()) joined.insert(sets.back().begin(), sets.back().end());
    if (sets.empty() || joined.size() > most_sets ||
        groups.back().components.size() == most_pairs) {
      groups.emplace_back();
      sets.push_back(own);
    } else {
      sets.back() = joined;
    }
    groups.back().components.push_back(static_cast<int>(n));
    groups.back().tables.plus.push_back(*plus);
    groups.back().tables.minus.push_back(*minus);
  }
  for (std::size_t k = 0; k < groups.size(); ++k) groups[k].edges = edges_of(data, sets[k]);
}

}  // namespace beamgrid::luminosity
