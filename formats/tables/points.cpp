#include "formats/tables/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/tables/certainty.hpp"

namespace beamgrid {
namespace {

constexpr std::string_view scale_names = "mu mu2 q q2 scale scales energies";

// The column of that name, with or without a unit.
std::optional<std::size_t> column_of(const NumberTable& table, const Header& header,
                                     std::string_view name) {
  const auto named = [name](const Label& label) {
    return label.name == name || label.text == name;
  };
  const auto found = std::ranges::find_if(header.labels, named);
  if (found == header.labels.end()) return std::nullopt;
  if (std::ranges::count_if(header.labels, named) > 1)
    throw FileError(fmt::format("{}: the header names two columns '{}'", table.name(), name));
  return found - header.labels.begin();
}

// The unit of a column of μ or μ²: the header's, or else the comments', or else GeV.
EnergyUnit unit_of(const NumberTable& table, const Header& header,
                   std::optional<std::size_t> column, bool squared) {
  if (!column) return {};
  const Label& label = header.labels[*column];
  if (label.scaled) {
    throw FileError(fmt::format(
        "{}: {} holds a power of ten: give the scale in one of eV, keV, MeV, GeV and TeV",
        table.name(), excerpt(label.text)));
  }
  if (label.energy && label.energy->squared != squared) {
    throw FileError(
        fmt::format("{}: the unit of {} does not fit its name: mu is an energy, and mu2 its square",
                    table.name(), excerpt(label.text)));
  }
  EnergyUnit unit = label.energy ? *label.energy
                                 : stated_unit(table.preamble(), header, scale_names, table.name())
                                       .unit.value_or(EnergyUnit{});
  unit.squared = squared;
  return unit;
}

bool names_nodes(const Label& label) {
  return is_one_of(label.name, "node nodes");
}

bool names_masses(const Label& label) {
  return names_nodes(label) || is_one_of(label.name, "mass masses") ||
         energy_named(label) == EnergyName::sqrt_s;
}

bool is_heading(const Label& label) {
  return names_masses(label) || is_energy(label) || label.energy;
}

// In a single column, a comma at the end of a line could be taken for a part of its number. And
// under a header of just one name, a comma inside a line marks decimals.
NumberTable table_of_masses(const std::string& path) {
  LineReader lines(path);
  std::string text;
  while (const auto line = lines.next())
    text.append(line->substr(0, line->find_last_not_of(",; \t") + 1)) += '\n';
  NumberTable table(LineReader(text, lines.name()));
  const bool one_name =
      !table.preamble().empty() && is_heading(Label(table.preamble().back())) &&
      std::ranges::all_of(labellings_of(table.preamble().back()), &Header::literal);
  return one_name && table.rows() > 1 ? NumberTable(LineReader(text, lines.name()), '\t') : table;
}

// Above a single column, a damaged number looks like a name. So that name must be a known one.
std::vector<Label> label_of_column(const NumberTable& table, const std::string& path) {
  if (table.preamble().empty()) return {};
  const std::string& line = table.preamble().back();
  const Label label(line);
  if (is_comment(line) ? is_energy(label) : is_heading(label)) return {label};
  if (is_comment(line)) return {};
  throw FileError(fmt::format("{}: {} is neither a number nor a name such as \"mass [GeV]\"", path,
                              excerpt(line)));
}

}  // namespace

Points read_points(const NumberTable& table) {
  // Two columns that say the same may each be rounded to a few digits.
  constexpr double rounding = 1e-3;
  const Header header = find_header(table, [](const Header& candidate) {
    const auto has = [&](std::string_view names) {
      return std::ranges::any_of(candidate.labels,
                                 [&](const Label& label) { return is_one_of(label.name, names); })
                 ? 1
                 : 0;
    };
    return has("x omx 1x") + has(scale_names);
  });
  const auto x_column = column_of(table, header, "x");
  auto omx_column = column_of(table, header, "omx");
  if (!omx_column && !x_column) omx_column = column_of(table, header, "1-x");
  const auto mu_column = column_of(table, header, "mu");
  const auto mu2_column = column_of(table, header, "mu2");
  if ((!x_column && !omx_column) || (!mu_column && !mu2_column)) {
    throw FileError(fmt::format("{}: the header must name a column {}, as in \"x,mu\"",
                                table.name(), x_column || omx_column ? "mu or mu2" : "x or omx"));
  }
  const EnergyUnit mu_unit = unit_of(table, header, mu_column, false);
  const EnergyUnit mu2_unit = unit_of(table, header, mu2_column, true);
  Points points{{}, omx_column.has_value(), ""};
  if (const EnergyUnit unit = mu2_column ? mu2_unit : mu_unit; unit.exponent != 0)
    points.reading = fmt::format("{} gives its scales in {}{}", table.name(), unit.name,
                                 unit.squared ? "^2" : "");
  const std::size_t scale_column = mu2_column ? *mu2_column : mu_column.value_or(0);
  if (header.partial || (!points.reading.empty() && !header.labels[scale_column].energy)) {
    warn_of_guess(table, header.labels,
                  fmt::format("scales in {} from column {}", (mu2_column ? mu2_unit : mu_unit).name,
                              scale_column + 1),
                  {});
  }
  const auto mu_of = [&](std::size_t row) {
    return Scale::from_mu(mu_unit.to_gev(table.number(row, *mu_column)));
  };

  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double x = x_column ? table.number(row, *x_column) : 1 - table.number(row, *omx_column);
    const double omx = omx_column ? table.number(row, *omx_column) : 1 - x;
    if (x_column && omx_column && std::abs(x + omx - 1) > rounding) {
      throw FileError(
          fmt::format("{}: x = {} and omx = {} do not add up to 1", table.place(row), x, omx));
    }
    const Scale scale =
        mu2_column ? Scale::from_mu2(mu2_unit.to_gev(table.number(row, *mu2_column))) : mu_of(row);
    if (mu_column && mu2_column && std::abs(mu_of(row).mu2() / scale.mu2() - 1) > rounding) {
      throw FileError(fmt::format("{}: mu2 is not the square of mu", table.place(row)));
    }
    const bool x_is_exact = x_column && (!omx_column || x <= omx);
    points.values.push_back({x_is_exact ? Fraction::from_x(x) : Fraction::from_omx(omx), scale});
  }
  return points;
}

Masses read_masses(const std::string& path) {
  const NumberTable table = table_of_masses(path);
  if (table.rows() == 0) throw FileError(table.name() + " holds no masses");
  const Header header = find_header(table, [](const Header& found) {
    return !found.literal && std::ranges::any_of(found.labels, is_heading) ? 1 : 0;
  });
  const std::vector<Label> labels =
      table.columns() == 1 ? label_of_column(table, path) : header.labels;
  auto named = std::ranges::find_if(labels, names_nodes);
  if (named == labels.end()) named = std::ranges::find_if(labels, names_masses);
  const std::size_t column = named == labels.end() ? 0 : named - labels.begin();
  const Label label = labels.empty() ? Label() : labels[column];
  const bool one_row = table.rows() == 1 && labels.empty();
  const EnergyName name = energy_named(label);
  const auto stated =
      stated_unit(table.preamble(), header, "mass masses nodes energy energies sqrts", path);
  const EnergyUnit unit = label.energy.value_or(stated.unit.value_or(EnergyUnit{}));
  if ((named == labels.end() && table.columns() > 1 && !one_row) || unit.squared || label.scaled ||
      name == EnergyName::s || name == EnergyName::beam ||
      (!label.energy && !stated.doubt.empty())) {
    throw FileError(
        fmt::format("{}: give the masses alone, one a line and in GeV, under the header \"mass "
                    "[GeV]\", which also settles decimal commas. {}",
                    path, shown_columns(table, labels)));
  }
  Masses masses;
  for (std::size_t k = 0; k < (one_row ? table.columns() : table.rows()); ++k)
    masses.values.push_back(unit.to_gev(one_row ? table.number(0, k) : table.number(k, column)));
  masses.reading =
      fmt::format("{} is read as {} masses in {}{}", path, masses.values.size(), unit.name,
                  labels.empty() ? "" : ", from the column " + excerpt(label.text));
  const bool exact = !header.partial && (is_exact(label, "a node") || is_exact(label, "√s"));
  const bool alone =
      (table.columns() == 1 || one_row) && (name != EnergyName::vague || names_masses(label));
  if (!(exact || alone) || (!label.energy && unit.exponent != 0))
    warn_of_guess(table, labels, fmt::format("masses in {} from column {}", unit.name, column + 1),
                  {});
  return masses;
}

}  // namespace beamgrid
