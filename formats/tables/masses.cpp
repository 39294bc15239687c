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

static bool is_heading(const Label& label) {
  return names_masses(label) || is_energy(label) || label.energy;
}

// In a single column, a comma at the end of a line could be taken for a part of its number.
static NumberTable without_last_separators(const std::string& path) {
  LineReader lines(path);
  std::string text;
  while (const auto line = lines.next())
    text.append(line->substr(0, line->find_last_not_of(",; \t") + 1)) += '\n';
  return NumberTable::parse(std::move(text), lines.name());
}

// Above a single column, a damaged number looks like a name. So that name must be a known one.
static std::vector<Label> label_of_column(const NumberTable& table, const std::string& path) {
  if (table.preamble().empty()) return {};
  const std::string& line = table.preamble().back();
  const Label label(line);
  if (is_comment(line) ? is_energy(label) : is_heading(label)) return {label};
  if (is_comment(line)) return {};
  throw FileError(fmt::format("{}: {} is neither a number nor a name such as \"mass [GeV]\"", path,
                              excerpt(line)));
}

Masses read_masses(const std::string& path) {
  const NumberTable table = without_last_separators(path);
  const Header header = find_header(table, [](std::span<const Label> labels) {
    return std::ranges::any_of(labels, is_heading) ? 1 : 0;
  });
  const std::vector<Label> labels =
      table.fields() == 1 ? label_of_column(table, path) : header.labels;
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
