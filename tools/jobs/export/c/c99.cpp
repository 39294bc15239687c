#include "tools/jobs/export/c/c99.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text/safe_text.hpp"
#include "tools/jobs/export/c/c99_source.hpp"
#include "tools/jobs/export/source_code.hpp"

namespace beamgrid {
namespace {

std::string c_double(double value) {
  return literal(value, 'e');
}

std::string upper_case(std::string text) {
  for (char& c : text) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  return text;
}

/// The items as lines within a macro.
template <class Item, class Spell>
std::string list(const std::vector<Item>& items, Spell spell) {
  std::vector<std::string> texts(items.size());
  std::transform(items.begin(), items.end(), texts.begin(), spell);
  return wrapped_list(texts, "", " \\");
}

std::string cell_text(const FlatGrid::Cell& cell) {
  return fmt::format("{{{},{},{}}}", c_double(cell.upper), c_double(cell.centre),
                     c_double(cell.scale));
}

std::string axis_text(const FlatGrid::Axis& axis) {
  return fmt::format("{{{},{},{:d},{},{}}}", c_double(axis.low), c_double(axis.high),
                     axis.logarithmic, axis.first_cell, axis.cells);
}

std::string entry_text(const FlatGrid::Entry& entry) {
  if (!entry.held) return "{0,-1,0,0}";
  return fmt::format("{{{},{},{},{}}}", c_double(entry.factor), entry.axis, entry.first_polynomial,
                     entry.first_kappa);
}

std::string spread_macros(const std::string& prefix, const Spread& spread) {
  std::string text = fmt::format("#define {0}_SIGMA {1}\n#define {0}_POINTS {2}\n", prefix,
                                 c_double(spread.sigma), spread.factor.size());
  if (spread.factor.empty()) return text;
  return text + fmt::format("#define {0}_FACTOR {{ \\\n{1}}}\n#define {0}_DENSITY {{ \\\n{2}}}\n",
                            prefix, list(spread.factor, c_double), list(spread.density, c_double));
}

std::string c_density_switch(const GridData& data) {
  std::string code;
  int index = 0;
  for (const Density& density : data.of_kind(Kind::full)) {
    code += fmt::format("  if (beam == {} && parton == {}) density = {};\n",
                        static_cast<int>(density.beam), density.parton, index++);
  }
  return code;
}

std::string polynomial(const std::vector<std::size_t>& rows) {
  return horner(rows, {[](std::size_t k) { return fmt::format("c[{}]", k); }, "  ", ";"});
}

}  // namespace

void write_c99(const GridData& data, const ExportOptions& options, OutputFolder& folder) {
  const Metadata& metadata = data.metadata;
  const FlatGrid flat(data);
  const std::string name = upper_case(options.name);
  const std::map<std::string, std::string> values{
      {"PROVENANCE", comment(" * ", provenance(metadata))},
      {"name", options.name},
      {"NAME", name},
      {"COMPONENTS", std::to_string(metadata.components.size())},
      {"LEPTON", std::to_string(metadata.lepton)},
      {"ENERGY_PLUS", c_double(metadata.energy.plus)},
      {"ENERGY_MINUS", c_double(metadata.energy.minus)},
      {"X_MIN", c_double(metadata.x_min)},
      {"MU2_MIN", c_double(metadata.mu2_min)},
      {"MU2_MAX", c_double(metadata.mu2_max)},
      {"SPREADS", spread_macros(name + "_SPREAD_PLUS", metadata.spread.plus) +
                      spread_macros(name + "_SPREAD_MINUS", metadata.spread.minus)},
      {"CORRELATION", c_double(metadata.spread_correlation)},
      {"OUTSIDE", options.clamp ? "" : "lies outside the grid, "},
      {"CHECK_RANGE", options.clamp ? "  /* A point outside the grid moves to its edge. */\n"
                                    : fill_in(c99_source::check_range, {{"NAME", name}})},
      {"FIND_DENSITY", c_density_switch(data)},
      {"TERMS", std::to_string(flat.terms())},
      {"KAPPA_TERMS", std::to_string(flat.kappa_terms)},
      {"PHI", polynomial(flat.rows)},
      {"KAPPA", polynomial(std::vector<std::size_t>(flat.kappa_terms, 1))},
      {"CELL_COUNT", std::to_string(flat.cells.size())},
      {"CELLS", list(flat.cells, cell_text)},
      {"AXIS_COUNT", std::to_string(flat.axes.size())},
      {"AXES", list(flat.axes, axis_text)},
      {"ENTRY_COUNT", std::to_string(flat.entries.size())},
      {"ENTRIES", list(flat.entries, entry_text)},
      {"KAPPA_COUNT", std::to_string(flat.kappa_bar.size())},
      {"KAPPA_BAR", list(flat.kappa_bar, c_double)},
      {"COEFFICIENT_COUNT", std::to_string(flat.coefficients.size())},
      {"COEFFICIENTS", list(flat.coefficients, c_double)}};
  folder.write(options.name + ".h", fill_in(c99_source::header, values));
  folder.write(options.name + ".c", fill_in(c99_source::source, values));
}

}  // namespace beamgrid
