// One C99 source and its header, with a grid's data and their evaluator. They also compile as C++,
// and as CUDA for host and device.
#include <fmt/format.h>

#include <map>
#include <utility>

#include "formats/text/safe_text.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/c/c99_source.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/jobs/export/output_folder.hpp"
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

/// The items, parted by commas, as the continued lines of a macro.
template <class Item, class Spell>
std::string list(const std::vector<Item>& items, Spell spell) {
  std::string lines;
  std::string line;
  for (const Item& item : items) {
    const std::string text = spell(item);
    if (!line.empty() && line.size() + text.size() + 1 > 72)
      lines += std::exchange(line, "") + " \\\n";
    line += &item == &items.back() ? text : text + ',';
  }
  return lines + line + " \\\n";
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
  return horner(
      rows, [](std::size_t k) { return fmt::format("c[{}]", k); }, ";");
}

}  // namespace

std::string to_c(const Grid& grid, const ExportRequest& request) {
  const GridData& data = detail::Access::data(grid);
  const Metadata& metadata = data.metadata;
  const FlatGrid flat(data);
  const std::string name = upper_case(request.name);
  const std::map<std::string, std::string> values{
      {"PROVENANCE", source_preamble(" * ", metadata, request)},
      {"name", request.name},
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
      {"OUTSIDE", request.clamp ? "" : "lies outside the grid, "},
      {"CHECK_RANGE", request.clamp ? "  /* A point outside the grid moves to its edge. */\n"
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
  OutputFolder folder(request.folder, request.inputs);
  folder.write(request.name + ".h", fill_in(c99_source::header, values));
  folder.write(request.name + ".c", fill_in(c99_source::source, values));
  folder.commit();
  return fmt::format("Wrote {0}.c and {0}.h in {1}. Call {0}_eval, and link with -lm.\n",
                     request.name, request.folder);
}

}  // namespace beamgrid
