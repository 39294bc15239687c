#include "tools/jobs/build/derived.hpp"

#include "formats/card/card_writer.hpp"
#include "formats/card/settings.hpp"
#include "formats/card/spread.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {

Grid grid_in_memory(const Card& card, int threads, const Progress& progress, const Warn& warn) {
  return detail::Access::make(build_grid(card, threads, progress, warn));
}

Grid folded_grid(const Grid& grid, int threads, const Progress& progress) {
  return grid_in_memory(with_folded_spread(card_of(grid.metadata())), threads, progress);
}

std::vector<Variation> varied_grids(const Grid& grid, const VariationSizes& sizes, int threads,
                                    const Progress& progress) {
  const Card own = card_of(grid.metadata());
  const std::vector<VariedCard> cards = varied_cards(own, sizes);
  std::vector<Variation> list;
  for (const auto& [name, change, card] : cards) {
    if (card.scales.spread != own.scales.spread && !card.fold_spread) {
      // No table holds this spread.
      GridData data = detail::Access::data(grid);
      data.metadata.card = card_text(card);
      for (const Beam beam : both_beams)
        data.metadata.spread[beam] = normalised(scaled_spreads(card)[beam]);
      list.push_back({name, change, detail::Access::make(std::move(data))});
      continue;
    }
    const auto share_of_all = [&](double share) {
      if (progress)
        progress((static_cast<double>(list.size()) + share) / static_cast<double>(cards.size()));
    };
    list.push_back({name, change, grid_in_memory(card, threads, share_of_all)});
  }
  return list;
}

Card card_as_asked(const CardText& file, const BuildOptions& options, const Warn& warn) {
  Card card = with_settings(file.text, file.source, options.settings);
  if (options.tolerance) card = with_tolerance(card, *options.tolerance);
  if (!options.fold_spread) return card;
  if (has_spread(card)) return with_folded_spread(card);
  warn("the card has no spread, so " + spell::setting("fold_spread") + " changes nothing");
  return card;
}

std::vector<std::string> build_warnings(const Metadata& grid) {
  std::vector<std::string> warnings;
  if (const auto warning = weight_warning(grid, 0.02)) warnings.push_back(*warning);
  if (grid.folded && grid.tolerance == 0 && grid.accuracy > 0.01)
    warnings.emplace_back(
        "the card's fixed nodes miss the peak of the folded spread. Let the builder place them");
  return warnings;
}

}  // namespace beamgrid
