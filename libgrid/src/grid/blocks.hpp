// Lays out a grid's tables as blocks, the form that the kernels read.
#pragma once

#include <cstdint>
#include <cstring>
#include <deque>
#include <map>
#include <utility>
#include <vector>

#include "grid_data.hpp"
#include "kernels/kernels.hpp"
#include "selection.hpp"

namespace beamgrid::detail {

using kernels::Block;

/// The leading bits of a positive double, which rise with it, and so number slots that are about
/// even in its logarithm. `shift` bits are dropped.
inline std::int64_t slot_of(double value, int shift) {
  std::int64_t bits = 0;
  std::memcpy(&bits, &value, sizeof value);
  return bits >> shift;
}

/// Owns the memory that blocks point to. A block that is asked for twice is made once.
class BlockStore {
 public:
  explicit BlockStore(const kernels::Kernels& kernels) : kernels_(kernels) {}
  BlockStore(const BlockStore&) = delete;
  BlockStore& operator=(const BlockStore&) = delete;

  const kernels::Kernels& kernels() const { return kernels_; }
  std::size_t bytes() const { return allocated_; }

  /// The block of up to four tables, which belong to one set. `data` must outlive the store.
  Block block(const GridData& data, const std::vector<ScaledTable>& tables);
  /// The blocks of any tables, which they cover in order and without a gap.
  std::vector<Block> blocks(const GridData& data, const std::vector<ScaledTable>& tables);
  Block with_kappa_bar_times(double factor, Block block);
  /// The block at a fixed scale, which must be the same in all calls. The result shares the axes of
  /// `block`, whose store must therefore stay alive.
  Block slice(const Block& block, double mu2);

 private:
  /// For each lane in use, the number of a table in its set, and the factor on that table.
  using Tables = std::map<int, std::pair<int, double>>;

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
  /// The coefficients of each sliced block, keyed by those of the original.
  std::map<const kernels::Lanes*, const kernels::Lanes*> slices_;
  std::deque<std::vector<kernels::Lanes>> lanes_;
  std::size_t allocated_ = 0;
};

}  // namespace beamgrid::detail
