#include "tools/build/derived.hpp"

#include "formats/card/open_card.hpp"
#include "formats/card/settings.hpp"
#include "libgrid/internal/access.hpp"

namespace beamgrid {

Grid grid_in_memory(const Card& card, int threads, const Progress& progress, const Warn& warn) {
  return detail::Access::make(build_grid(card, threads, progress, warn));
}

Grid folded_grid(const Grid& grid, int threads, const Progress& progress) {
  return grid_in_memory(with_folded_spread(card_of(grid.metadata())), threads, progress);
}

}  // namespace beamgrid
