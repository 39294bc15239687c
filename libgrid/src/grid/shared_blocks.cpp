#include "shared_blocks.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "parton_pair.hpp"

namespace beamgrid::detail {

SharedBlocks::SharedBlocks(const GridData& data, const DensityList& densities, BlockStore& store)
    : data_(data) {
  constexpr std::size_t lanes = kernels::lanes;
  std::vector<std::vector<ScaledTable>> groups;
  // For each set, the group that it is filling.
  std::map<int, std::size_t> open;
  for (const Density& density : densities) {
    std::map<int, std::set<int>> unplaced;
    for (const TableRef ref : density.tables) {
      if (ref && lane_of_.count({ref.set, ref.table}) == 0) unplaced[ref.set].insert(ref.table);
    }
    for (const auto& [set, tables] : unplaced) {
      if (open.count(set) != 0 && groups[open[set]].size() + tables.size() > lanes) open.erase(set);
      for (const int table : tables) {
        if (open.count(set) == 0 || groups[open[set]].size() == lanes) {
          open[set] = groups.size();
          groups.emplace_back();
        }
        std::vector<ScaledTable>& group = groups[open[set]];
        lane_of_[{set, table}] = lanes * open[set] + group.size();
        group.push_back({{set, table}, 1});
      }
    }
  }
  for (const std::vector<ScaledTable>& group : groups) blocks_.push_back(store.block(data, group));
}

kernels::Range SharedBlocks::select(const DensityList& densities, std::vector<Block>& blocks,
                                    std::vector<SharedLane>& lanes) const {
  const Metadata& grid = data_.metadata;
  kernels::Range range{grid.x_min, 0, grid.mu2_min, grid.mu2_max};
  // For each of blocks_ that is needed, its first lane in `blocks`.
  std::map<std::size_t, int> first_lane;
  for (const Density& density : densities) {
    range.least_omx = std::max(range.least_omx, kernel_range(data_, {&density}).least_omx);
    for (std::size_t n = 0; n < density.tables.size(); ++n) {
      const TableRef ref = density.tables[n];
      if (!ref) {
        lanes.push_back({0, 0});
        continue;
      }
      const std::size_t lane = lane_of_.at({ref.set, ref.table});
      const auto [entry, is_new] = first_lane.try_emplace(
          lane / kernels::lanes, static_cast<int>(kernels::lanes * blocks.size()));
      if (is_new) {
        Block& block = blocks.emplace_back(blocks_[entry->first]);
        block.first = entry->second;
        block.count = kernels::lanes;
      }
      lanes.push_back(
          {entry->second + lane % kernels::lanes, std::sqrt(grid.components[n].weight)});
    }
  }
  return range;
}

}  // namespace beamgrid::detail
