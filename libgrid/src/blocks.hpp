// Lays a grid's tables out as the kernels want them.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "grid_data.hpp"
#include "isa.hpp"

namespace beamgrid::detail {

struct ReadyBlock {
  kernels::Block block;
  kernels::Kernels kernels;
  std::size_t cells;
};

/// Owns the memory that blocks point to.
class BlockStore {
 public:
  BlockStore() = default;
  BlockStore(const BlockStore&) = delete;
  BlockStore& operator=(const BlockStore&) = delete;

  /// The blocks of one density, in the order of their components, which they cover without a gap.
  /// None if no component holds the parton.
  std::vector<ReadyBlock> blocks(const GridData& data, const Density& density, const Isa& isa);
  /// The same block at one scale. It goes on using the axes of the first. Fills its κ̄.
  ReadyBlock slice(const ReadyBlock& ready, double mu2, double* kappa_bar);

 private:
  struct AxisData {
    std::vector<std::uint16_t> cell_of_slot;
    std::vector<double> upper;
    std::vector<double> centre;
    std::vector<double> half_width;
    kernels::Axis axis{};

    void add_side(const std::vector<double>& edges, int side);
  };
  struct Axes {
    AxisData t;
    AxisData mu2;
  };

  const Axes& axes_of(const TableSet& set);
  kernels::Lanes* allocate(std::size_t count);
  ReadyBlock block(const GridData& data, const Density& density, const TableSet& set, int first,
                   int count, const Isa& isa);

  std::map<const TableSet*, Axes> axes_;
  std::deque<std::vector<kernels::Lanes>> lanes_;
  std::size_t allocated_ = 0;
};

}  // namespace beamgrid::detail
