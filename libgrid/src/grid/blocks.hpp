// Lays a grid's tables out as the kernels want them.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <utility>
#include <vector>

#include "grid_data.hpp"
#include "kernels/kernels.hpp"
#include "selection.hpp"

namespace beamgrid::detail {

using kernels::Block;

/// Owns the memory that blocks point to. A block that is asked for twice is made once.
class BlockStore {
 public:
  /// For each lane, a table of a set and its factor. The other lanes give 0.
  using Tables = std::map<int, std::pair<int, double>>;

  explicit BlockStore(const kernels::Kernels& kernels) : kernels_(kernels) {}
  BlockStore(const BlockStore&) = delete;
  BlockStore& operator=(const BlockStore&) = delete;

  const kernels::Kernels& kernels() const { return kernels_; }
  std::size_t bytes() const { return allocated_; }

  /// The set must outlive the store.
  Block block(const TableSet& set, const Tables& tables, int count);
  /// The block of up to four tables, which stand in one set.
  Block block(const GridData& data, const std::vector<ScaledTable>& tables);
  /// The blocks of any tables, which they cover in order and without a gap.
  std::vector<Block> blocks(const GridData& data, const std::vector<ScaledTable>& tables);
  Block with_kappa_bar_times(double factor, Block block);
  /// A block of another store at this one's only scale. It goes on using the axes of the first.
  Block slice(const Block& block, double mu2);

 private:
  struct AxisData {
    std::vector<std::uint16_t> cell_of_slot;
    std::vector<double> upper;
    std::vector<double> centre;
    std::vector<double> half_width;
    kernels::Axis axis{};

    void add_side(const std::vector<double>& edges);
  };
  struct Axes {
    AxisData t;
    AxisData mu2;
  };

  const Axes& axes_of(const TableSet& set);
  kernels::Lanes* allocate(std::size_t count);
  Block lay_out(const TableSet& set, const Tables& tables);
  const kernels::Lanes* fix_scale(const Block& block, double mu2);

  const kernels::Kernels& kernels_;
  std::map<const TableSet*, Axes> axes_;
  std::map<const TableSet*, std::map<Tables, Block>> blocks_;
  /// By the coefficients from which they were made.
  std::map<const kernels::Lanes*, const kernels::Lanes*> slices_;
  std::deque<std::vector<kernels::Lanes>> lanes_;
  std::size_t allocated_ = 0;
};

}  // namespace beamgrid::detail
