#include "formats/tables/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/tables/labels.hpp"
#include "formats/text/text_input.hpp"

namespace beamgrid {
namespace {

constexpr std::string_view scale_names = "mu mu2 q q2 scale scales energies";

// The column of that name, with or without a unit.
std::optional<std::size_t> column_of(const NumberTable& table, const Header& header,
                                     std::string_view name, const std::string& file) {
  const std::optional<std::size_t> exact = table.column(name);
  if (exact && (*exact >= header.labels.size() || header.labels[*exact].name == name)) return exact;
  const auto named = [&](const Label& label) { return label.name == name; };
  const auto found = std::find_if(header.labels.begin(), header.labels.end(), named);
  if (found == header.labels.end()) return exact;
  if (std::count_if(found, header.labels.end(), named) > 1) {
    throw FileError(fmt::format("{}: the header names two columns '{}'", file, name));
  }
  return found - header.labels.begin();
}

// That of the header, or else of the comments, or else GeV.
EnergyUnit unit_of(const NumberTable& table, const Header& header, std::size_t column, bool squared,
                   const std::string& file) {
  std::optional<EnergyUnit> unit =
      column < header.labels.size() ? header.labels[column].energy : std::nullopt;
  if (column < header.labels.size() && header.labels[column].scaled) {
    throw FileError(fmt::format(
        "{}: {} holds a power of ten: give the scale in one of eV, keV, MeV, GeV and TeV", file,
        excerpt(header.labels[column].text)));
  }
  if (unit && unit->squared != squared) {
    throw FileError(
        fmt::format("{}: the unit of {} does not fit its name: mu is an energy, and mu2 its square",
                    file, excerpt(header.labels[column].text)));
  }
  if (!unit) unit = stated_unit(table.preamble(), header, scale_names, file).unit;
  EnergyUnit result = unit.value_or(EnergyUnit{});
  result.squared = squared;
  return result;
}

}  // namespace

std::vector<PointAtScale> read_points(const NumberTable& table, const std::string& name,
                                      std::string* reading) {
  // Two columns that say the same may each be rounded to a few digits.
  constexpr double rounding = 1e-3;
  const Header header = find_header(table, [](std::span<const Label> labels) {
    const auto has = [&](std::string_view names) {
      return std::any_of(labels.begin(), labels.end(),
                         [&](const Label& label) { return is_one_of(label.name, names); })
                 ? 1
                 : 0;
    };
    return has("x omx 1x") + has(scale_names);
  });
  const auto x_column = column_of(table, header, "x", name);
  auto omx_column = column_of(table, header, "omx", name);
  if (!omx_column && !x_column) omx_column = table.column("1-x");
  const auto mu_column = column_of(table, header, "mu", name);
  const auto mu2_column = column_of(table, header, "mu2", name);
  if ((!x_column && !omx_column) || (!mu_column && !mu2_column)) {
    throw FileError(fmt::format("{}: the header must name a column {}, as in \"x,mu\"", name,
                                x_column || omx_column ? "mu or mu2" : "x or omx"));
  }
  const EnergyUnit mu_unit =
      mu_column ? unit_of(table, header, *mu_column, false, name) : EnergyUnit{};
  const EnergyUnit mu2_unit =
      mu2_column ? unit_of(table, header, *mu2_column, true, name) : EnergyUnit{};
  if (const EnergyUnit unit = mu2_column ? mu2_unit : mu_unit;
      reading != nullptr && unit.exponent != 0) {
    *reading =
        fmt::format("{} gives its scales in {}{}", name, unit.name, unit.squared ? "^2" : "");
  }
  const auto mu_of = [&](std::size_t row) {
    return Scale::from_mu(mu_unit.to_gev(table.number(row, *mu_column)));
  };

  std::vector<PointAtScale> points;
  points.reserve(table.rows());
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
    points.push_back({x_is_exact ? Fraction::from_x(x) : Fraction::from_omx(omx), scale});
  }
  return points;
}

}  // namespace beamgrid
