#include "formats/tables/masses.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "beamgrid/error.hpp"
#include "formats/tables/labels.hpp"
#include "formats/tables/sigma_names.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/number_table.hpp"
#include "formats/text/text_input.hpp"

namespace beamgrid {

static bool names_nodes(const Label& label) {
  return is_one_of(label.name, "node nodes");
}

static bool names_masses(const Label& label) {
  return names_nodes(label) || is_one_of(label.name, "mass masses") ||
         energy_named(label) == EnergyName::sqrt_s;
}

Masses read_masses(const std::string& path) {
  const NumberTable table = NumberTable::read(path);
  const Header header = find_header(table, [](std::span<const Label> labels) {
    return std::ranges::any_of(labels,
                               [](const Label& label) {
                                 return names_masses(label) || is_energy(label) || label.energy;
                               })
               ? 1
               : 0;
  });
  const std::vector<Label>& labels = header.labels;
  auto named = std::ranges::find_if(labels, names_nodes);
  if (named == labels.end()) named = std::ranges::find_if(labels, names_masses);
  const std::size_t column = named == labels.end() ? 0 : named - labels.begin();
  const Label label = labels.empty() ? Label() : labels[column];
  const bool one_row = table.rows() == 1 && labels.empty();
  const EnergyName name = energy_named(label);
  const auto stated =
      stated_unit(table.preamble(), header, "mass masses nodes energy energies sqrts", path);
  const EnergyUnit unit = label.energy.value_or(stated.unit.value_or(EnergyUnit{}));
  if ((named == labels.end() && table.fields() > 1 && !one_row) || unit.squared || label.scaled ||
      name == EnergyName::s || name == EnergyName::beam ||
      (!label.energy && !stated.doubt.empty())) {
    throw FileError(fmt::format(
        "{}: give the masses alone, one a line and in GeV, or name their column \"mass [GeV]\"",
        path));
  }
  Masses masses;
  for (std::size_t k = 0; k < (one_row ? table.fields() : table.rows()); ++k)
    masses.values.push_back(unit.to_gev(one_row ? table.number(0, k) : table.number(k, column)));
  masses.reading =
      fmt::format("{} is read as {} masses in {}{}", path, masses.values.size(), unit.name,
                  labels.empty() ? "" : ", from the column " + excerpt(label.text));
  return masses;
}

}  // namespace beamgrid
