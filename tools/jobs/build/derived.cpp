// Cards and grids that are derived from others.
#include "formats/card/card_writer.hpp"
#include "formats/card/settings.hpp"
#include "formats/card/spread.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/build/builder.hpp"

namespace beamgrid {

Grid folded_grid(const Grid& grid, int threads, const Progress& progress) {
  // The card's own warnings were given when `grid` was built.
  const WarningSink muted;
  return build_grid(with_folded_spread(card_of(grid.metadata())), threads, progress);
}

std::vector<Variation> varied_grids(const Grid& grid, const VariationSizes& sizes, int threads,
                                    const Progress& progress) {
  const WarningSink muted;
  const Card own = card_of(grid.metadata());
  const std::vector<VariedCard> cards = varied_cards(own, sizes);
  std::vector<Variation> list;
  for (const auto& [name, change, card] : cards) {
    if (card.scales.spread != own.scales.spread && !card.fold_spread) {
      // A spread that is not folded is metadata, so the tables stay as they are.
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
    list.push_back({name, change, build_grid(card, threads, share_of_all)});
  }
  return list;
}

Card card_as_asked(const CardText& file, const BuildOptions& options) {
  Card card = with_settings(file.text, file.source, options.settings);
  if (options.tolerance) card = with_tolerance(card, *options.tolerance);
  if (!options.fold_spread) return card;
  if (has_spread(card)) return with_folded_spread(card);
  warn("the card has no spread, so " + spell::setting("fold_spread") + " changes nothing");
  return card;
}

}  // namespace beamgrid
