#include "tools/jobs/build/builder.hpp"

#include <fmt/format.h>

#include <list>

#include "beamgrid/error.hpp"
#include "beamgrid/grid.hpp"
#include "formats/card/card_writer.hpp"
#include "formats/card/isr_parameters.hpp"
#include "formats/card/settings.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/spread.hpp"
#include "tools/jobs/build/tables.hpp"
#include "tools/physics/collider/convolution.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

constexpr double smallest_tabulated_y = 1e-30;
constexpr const char* method_citation =
    "S. Frixione, O. Mattelaer, M. Zaro, X. Zhao, arXiv:2108.10261";

// A higher degree makes each value slower and the cells fewer. This choice keeps the number of
// cells about the same at every tolerance.
std::size_t degree_for(double tolerance) {
  return static_cast<std::size_t>(std::clamp(std::round(-std::log10(tolerance)) - 1, 4.0, 10.0));
}

// Smooth tables can afford a lower degree. Degree 6 has 28 terms for the 36 of degree 7, and needs
// half as many cells again. With degree 5, a batch's cells no longer fit in the first cache.
Tabulated fastest_cells(const std::vector<const Survey*>& surveys, const SurveyPlan& plan) {
  constexpr std::size_t fast_degree = 6;
  constexpr std::size_t few_cells = 40;
  const TableTraits& traits = surveys[0]->source().traits;
  // A grid of states has so many tables that its size matters more than the last bit of speed.
  const std::size_t degree = std::max(degree_for(plan.tolerance * traits.tolerance_factor),
                                      traits.family != 0 ? fast_degree + 1 : 0);
  Tabulated usual = adaptive_cells(surveys, plan, degree);
  const bool smooth = usual.set.cells() * usual.set.mu2_cells() <= few_cells;
  if (!smooth || degree != fast_degree + 1) return usual;
  return adaptive_cells(surveys, plan, fast_degree);
}

SurveyPlan plan_for(const Collider& collider, const PlannedSet& set, int threads,
                    const Progress& progress) {
  const NodesCard& nodes = collider.card().nodes;
  SurveyPlan plan{nodes.x_min, {nodes.mu2_min}, collider.tolerance(), false, threads, progress};
  if (set.sources.front().radiated) {
    for (const double mu2 : collider.isr().thresholds()) {
      const bool inside = mu2 > nodes.mu2_min * (1 + 1e-12) && mu2 < nodes.mu2_max * (1 - 1e-12);
      if (inside) plan.mu2_edges.push_back(mu2);
    }
  }
  plan.mu2_edges.push_back(nodes.mu2_max);
  if (set.profiles) {
    plan.x_min = smallest_tabulated_y;
    plan.jumps_allowed = true;
  }
  return plan;
}

// κ̄ as the lowest polynomial in v that is exact to rounding: its error is multiplied by ln(1-x).
void add_kappa_bar(const std::vector<Source>& sources, const Isr& isr, TableSet& set) {
  constexpr std::size_t highest = 16;
  constexpr double rounding = 1e-14;
  const Matrix transform = chebyshev_transform(highest);
  std::vector<Matrix> series;
  set.kappa_terms = 1;
  for (const Source& source : sources) {
    for (std::size_t m = 0; m < set.mu2_cells(); ++m) {
      std::vector<double> mu2;
      const Interval cell{set.mu2_edges[m], set.mu2_edges[m + 1]};
      for (const double v : lobatto_nodes(highest)) mu2.push_back(cell.at(v));
      const std::vector<double> kappa_bar = Convolution(source, isr, mu2, 0).kappa_bar();
      // Without the value in the middle, so that a constant κ̄ comes out exactly.
      const double middle = kappa_bar[highest / 2];
      const Matrix values =
          Matrix::of(mu2.size(), 1, [&](auto k, auto) { return kappa_bar[k] - middle; });
      Matrix& c = series.emplace_back(transform * values);
      c(0, 0) += middle;
      for (std::size_t k = set.kappa_terms; k <= highest; ++k) {
        if (std::abs(c(k, 0)) > rounding) set.kappa_terms = k + 1;
      }
    }
  }
  set.kappa_bar.clear();
  for (const Matrix& c : series) {
    const Matrix powers =
        chebyshev_to_powers(set.kappa_terms - 1) * c.rows_from(0, set.kappa_terms);
    for (std::size_t k = 0; k < set.kappa_terms; ++k) set.kappa_bar.push_back(powers(k, 0));
  }
}

void check_size(const Card& card, double coefficients) {
  // The reader opens no file above 1 GiB.
  constexpr double most_coefficients = 1e8;
  if (coefficients <= most_coefficients) return;
  throw ArgumentError(fmt::format(
      "{}: the grid needs more than the limit of {:g} coefficients. Use fewer distinct profiles, "
      "fewer nodes or a larger tolerance",
      card.source, most_coefficients));
}

// Fixed nodes give the size before any work is done.
double fixed_coefficients(const NodesCard& nodes, const std::vector<PlannedSet>& planned) {
  if (nodes.adaptive()) return 0;
  std::size_t tables = 0;
  for (const PlannedSet& set : planned) tables += set.profiles ? 0 : set.sources.size();
  const std::size_t cells = (nodes.x.size() - 1) * (nodes.mu2.size() - 1);
  return static_cast<double>(tables * cells) * (nodes.degree + 1) * (nodes.degree + 1);
}

std::string citations_of(const Collider& collider) {
  std::vector<std::string> all = collider.isr().citations();
  all.insert(all.end(), collider.card().citations.begin(), collider.card().citations.end());
  std::string lines = method_citation;
  for (const std::string& citation : all) {
    if (lines.find(citation) == std::string::npos) lines += "\n" + citation;
  }
  return lines;
}

Metadata metadata_of(const Collider& collider) {
  const Card& card = collider.card();
  Metadata metadata;
  metadata.name = card.name;
  metadata.description = card.description;
  metadata.note = card.note;
  metadata.isr = collider.isr().description();
  metadata.isr_parameters = isr_parameters_of(card);
  metadata.citations = citations_of(collider);
  metadata.builder = fmt::format("beamgrid {}", version());
  metadata.lepton = card.lepton;
  metadata.crossing_angle = card.crossing_angle;
  const double head_on = head_on_factor(card.crossing_angle);
  metadata.energy = {head_on * card.energy.plus, head_on * card.energy.minus};
  metadata.spread = {normalised(card.spread.plus), normalised(card.spread.minus)};
  metadata.spread_correlation = card.spread_correlation;
  metadata.polarisation = card.polarisation;
  metadata.folded = card.nominal_energy.plus > 0;
  metadata.nominal_energy = metadata.folded ? card.nominal_energy : card.energy;
  metadata.has_isr = card.isr.model != IsrModel::none;
  // Without ISR there may be no table to tell the range.
  metadata.x_min = card.nodes.x_min;
  metadata.mu2_min = card.nodes.mu2_min;
  metadata.mu2_max = card.nodes.mu2_max;
  metadata.tolerance = card.nodes.adaptive() ? collider.tolerance() : 0;
  for (std::size_t n = 0; n < collider.components(); ++n) {
    Component& component = metadata.components.emplace_back();
    component.weight = collider.weight(n);
    for (const Beam beam : both_beams) {
      const bool photon = card.components[n].profile[beam].photon;
      component.particle[beam] = photon ? pdg::photon : beam_lepton(beam, card.lepton);
    }
  }
  return metadata;
}

}  // namespace

Grid build_grid(const Card& card, int threads, const Progress& progress) {
  const std::string text = card_text(card);
  const Collider collider(card, threads);
  for (const std::string& warning : collider.isr().warnings()) warn(warning);
  GridData data;
  data.metadata = metadata_of(collider);
  data.metadata.card = text;
  std::vector<PlannedSet> planned = lay_out(collider, data);
  check_size(card, fixed_coefficients(card.nodes, planned));
  // The profiles stand last in the grid. They need no integrals, so they are built first: a profile
  // that is too steep for the tolerance then fails at once.
  const auto profiles = std::ranges::count(planned, true, &PlannedSet::profiles);
  std::rotate(planned.begin(), planned.end() - profiles, planned.end());

  double steps = 0;
  double done = 0;
  for (const PlannedSet& set : planned) steps += static_cast<double>(set.sources.size()) + 1;
  const auto within_step = [&](double share) {
    if (progress) progress((done + share) / steps);
  };

  // A survey is kept for as long as a later set needs it.
  std::list<Survey> surveys;
  double coefficients = 0;
  for (const PlannedSet& set : planned) {
    Tabulated tabulated;
    if (card.nodes.adaptive() || set.profiles) {
      const SurveyPlan plan = plan_for(collider, set, threads, within_step);
      std::vector<const Survey*> surveyed;
      for (const Source& source : set.sources) {
        const auto kept = std::ranges::find(surveys, source, &Survey::source);
        surveyed.push_back(
            kept != surveys.end() ? &*kept : &surveys.emplace_back(source, collider.isr(), plan));
        ++done;
      }
      tabulated = set.profiles ? adaptive_cells(surveyed, plan, 10) : fastest_cells(surveyed, plan);
    } else {
      const auto count = static_cast<double>(set.sources.size());
      tabulated = fixed_cells(set.sources, collider.isr(), card.nodes, threads,
                              [&](double share) { within_step(count * share); });
      done += count;
    }
    coefficients += static_cast<double>(tabulated.set.coefficients.size());
    check_size(card, coefficients);
    add_kappa_bar(set.sources, collider.isr(), tabulated.set);
    data.metadata.accuracy = std::max(data.metadata.accuracy, tabulated.accuracy);
    data.sets.push_back(std::move(tabulated.set));
    surveys.remove_if([later = std::span(planned).subspan(data.sets.size())](const Survey& survey) {
      const auto needs = [&](const PlannedSet& next) { return next.find(survey.source()) >= 0; };
      return !survey.source().radiated || std::ranges::none_of(later, needs);
    });
    within_step(1);
    ++done;
  }
  std::rotate(data.sets.begin(), data.sets.begin() + profiles, data.sets.end());
  check_and_complete(data);
  warn(weight_warning(data.metadata, 0.02).value_or(""));
  if (data.metadata.folded && !card.nodes.adaptive() && data.metadata.accuracy > 0.01)
    warn("the card's fixed nodes miss the peak of the folded spread. Let the builder place them");
  return detail::Access::make(std::move(data));
}

Grid folded_grid(const Grid& grid, int threads, const Progress& progress) {
  // The card's own warnings were given when `grid` was built.
  const WarningSink muted;
  return build_grid(with_folded_spread(card_of(grid.metadata())), threads, progress);
}

Grid varied_grid(const Grid& grid, const Card& card, int threads, const Progress& progress) {
  const WarningSink muted;
  if (card.scales.spread == card_of(grid.metadata()).scales.spread || card.fold_spread)
    return build_grid(card, threads, progress);
  // A spread that is not folded is metadata, so the tables stay as they are.
  GridData data = detail::Access::data(grid);
  data.metadata.card = card_text(card);
  for (const Beam beam : both_beams)
    data.metadata.spread[beam] = normalised(scaled_spreads(card)[beam]);
  return detail::Access::make(std::move(data));
}

std::vector<Variation> varied_grids(const Grid& grid, const VariationSizes& sizes, int threads,
                                    const Progress& progress) {
  const std::vector<VariedCard> cards = varied_cards(card_of(grid.metadata()), sizes);
  std::vector<Variation> list;
  for (const auto& [name, change, card] : cards) {
    const auto share_of_all = [&](double share) {
      if (progress)
        progress((static_cast<double>(list.size()) + share) / static_cast<double>(cards.size()));
    };
    list.push_back({name, change, varied_grid(grid, card, threads, share_of_all)});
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
