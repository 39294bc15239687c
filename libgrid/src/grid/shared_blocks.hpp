// The blocks of a grid with many partons, such as the 59 states of the Standard Model.
//
// Blocks for each density would leave most lanes empty, and blocks for each pair would number
// thousands. So each distinct table stands in one lane of one block, whichever beam, parton and
// component refer to it, and a density picks its values from those lanes.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "blocks.hpp"

namespace beamgrid::detail {

using DensityList = std::vector<std::reference_wrapper<const Density>>;

/// One component of a density.
struct SharedLane {
  /// Counted through the lanes of all the density's blocks.
  std::size_t lane;
  /// √w, or 0 where the component has no table.
  double factor;
};

class SharedBlocks {
 public:
  /// Places the tables in the order of the densities. Those of one density share a block if they
  /// can.
  SharedBlocks(const GridData& data, const DensityList& densities, BlockStore& store);

  /// Fills the blocks that these densities need, and the lane of each of their components in turn.
  /// Returns the range in which the kernels can give φ of them all.
  kernels::Range select(const DensityList& densities, std::vector<Block>& blocks,
                        std::vector<SharedLane>& lanes) const;

 private:
  const GridData& data_;
  std::vector<Block> blocks_;
  /// By set and table: the lane, counted through all blocks.
  std::map<std::pair<int, int>, std::size_t> lane_of_;
};

}  // namespace beamgrid::detail
