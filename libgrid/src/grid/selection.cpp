#include "selection.hpp"

#include <algorithm>
#include <cmath>

#include "access.hpp"
#include "reader.hpp"

namespace beamgrid {

std::vector<ScaledTable> scaled_tables(const GridData& data, const Density& density,
                                       const std::vector<int>& components) {
  std::vector<ScaledTable> tables;
  tables.reserve(components.size());
  for (const int n : components) {
    tables.push_back({density.tables[n], std::sqrt(data.metadata.components[n].weight)});
  }
  return tables;
}

struct Selection::Blocks {
  Blocks(const Grid& whole, const std::vector<ScaledTable>& tables, Scale scale)
      : grid(whole),
        store(detail::Access::reader(grid).layout.kernels()),
        kappa_bar(tables.size()) {
    const double mu2 = detail::Access::reader(grid).admit(1, 0, scale.mu2()).mu2;
    for (const detail::Block& block : store.blocks(detail::Access::data(grid), tables)) {
      if (block.coefficients == nullptr) continue;
      sliced.push_back(store.slice(block, mu2));
      std::copy_n(sliced.back().kappa_bar->lane, block.count, kappa_bar.begin() + block.first);
    }
  }

  Grid grid;
  detail::BlockStore store;
  std::vector<detail::Block> sliced;
  std::vector<double> kappa_bar;
};

Selection::Selection(const Grid& grid, const std::vector<ScaledTable>& tables, Scale scale)
    : blocks_(std::make_shared<const Blocks>(grid, tables, scale)) {}

const std::vector<double>& Selection::kappa_bar() const {
  return blocks_->kappa_bar;
}

void Selection::eval(Fraction x, double* values) const {
  x = blocks_->grid.nearest(x);
  for (const detail::Block& block : blocks_->sliced) {
    block.point(block, x.x(), x.omx(), 0, values + block.first, nullptr);
  }
}

}  // namespace beamgrid
