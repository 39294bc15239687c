// The reader evaluates neighbouring components in one vector if their tables share a set. But all
// tables of a set have the cells that any one of them needs, so sets are kept small.
#include <algorithm>
#include <span>

#include "tools/jobs/build/tables.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_tables = 8;

// A set holds the components of one density. In a grid of states it holds one component of a family
// of states, with their sums. Tables that depend on μ² do not mix with those that don't.
bool has_room(const PlannedSet& set, const Source& source) {
  const Source& first = set.sources.front();
  if (source.traits.family == 0)
    return set.sources.size() < most_tables && first.radiated == source.radiated;
  return first.traits.family == source.traits.family && first.profile == source.profile &&
         first.radiated->kind == source.radiated->kind;
}

// Gathers sources into sets, in the order in which they come.
class Grouping {
 public:
  explicit Grouping(bool profiles) : profiles_(profiles) {}

  void add(const Source& source) {
    const auto holds = [&](const PlannedSet& set) { return set.find(source) >= 0; };
    if (std::any_of(sets_.begin(), sets_.end(), holds)) return;
    const auto open =
        std::ranges::find_if(sets_, [&](const PlannedSet& set) { return has_room(set, source); });
    (open != sets_.end() ? *open : sets_.emplace_back(PlannedSet{{}, profiles_}))
        .sources.push_back(source);
  }

  // Appends the sets to `all`, except those that `all` already covers: equal beams share their
  // sets.
  void settle(std::vector<PlannedSet>& all) {
    for (const PlannedSet& set : sets_) {
      const auto covers = [&](const PlannedSet& other) {
        return other.profiles == set.profiles &&
               std::all_of(set.sources.begin(), set.sources.end(),
                           [&](const Source& source) { return other.find(source) >= 0; });
      };
      places_.push_back(
          static_cast<int>(std::find_if(all.begin(), all.end(), covers) - all.begin()));
      if (places_.back() == static_cast<int>(all.size())) all.push_back(set);
    }
  }

  TableRef find(const std::optional<Source>& source, const std::vector<PlannedSet>& all) const {
    for (const int place : places_) {
      const int table = source ? all[place].find(*source) : -1;
      if (table >= 0) return {place, table};
    }
    return {};
  }

 private:
  bool profiles_;
  std::vector<PlannedSet> sets_;
  std::vector<int> places_;
};

}  // namespace

int PlannedSet::find(const Source& source) const {
  const auto found = std::find(sources.begin(), sources.end(), source);
  return found == sources.end() ? -1 : static_cast<int>(found - sources.begin());
}

std::vector<PlannedSet> lay_out(const Collider& collider, GridData& data) {
  std::vector<PlannedSet> all;
  const std::vector<DensitySources>& densities = collider.densities();
  for (auto first = densities.begin(); first != densities.end();) {
    // A parton's bare densities share their sets with its φ. So may all states of a beam.
    const auto last = std::find_if(first + 1, densities.end(), [&](const DensitySources& next) {
      return is_state(first->parton) ? next.beam != first->beam : kind_info(next.kind).by_component;
    });
    Grouping grouping(false);
    for (const DensitySources& sources : std::span(first, last)) {
      for (const std::optional<Source>& source : sources.tables) {
        if (source) grouping.add(*source);
      }
    }
    grouping.settle(all);
    for (; first != last; ++first) {
      Density density{first->beam, first->parton, first->kind, {}};
      for (const auto& source : first->tables) density.tables.push_back(grouping.find(source, all));
      data.densities.push_back(std::move(density));
    }
  }

  Grouping grouping(true);
  const auto bare = [&](std::size_t n, Beam beam) { return Source{collider.profile(n, beam), {}}; };
  for (std::size_t n = 0; n < collider.components(); ++n) {
    for (const Beam beam : both_beams) {
      if (collider.profile(n, beam) != nullptr) grouping.add(bare(n, beam));
    }
  }
  grouping.settle(all);
  for (std::size_t n = 0; n < collider.components(); ++n) {
    data.profiles.push_back(
        {grouping.find(bare(n, Beam::plus), all), grouping.find(bare(n, Beam::minus), all)});
  }
  return all;
}

}  // namespace beamgrid
