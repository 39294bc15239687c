// build, variations, validate and fit.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formats/grid/identity.hpp"
#include "formats/grid/writer.hpp"
#include "formats/io/output_file.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/python/jobs/jobs.hpp"
#include "tools/jobs/build/builder.hpp"
#include "tools/jobs/validate/validator.hpp"
#include "tools/physics/fit/report.hpp"

namespace beamgrid::python {
namespace {

std::string to_string(const nb::bytes& bytes) {
  return {bytes.c_str(), bytes.size()};
}

Grid build(const nb::bytes& card, bool is_text, const nb::dict& changes,
           std::optional<double> tolerance, bool fold_spread, int threads) {
  const std::vector<std::string> settings = changes_from(changes).settings();
  const std::string given = to_string(card);
  const CardText file = is_text ? CardText{given, "the card"} : read_card_text(given);
  const GilReleased unlocked;
  return build_grid(card_as_asked(file, {settings, tolerance, fold_spread}), threads,
                    heeding_signals());
}

Grid changed(const Grid& grid, const nb::dict& given, int threads) {
  const CardChanges changes = changes_from(given);
  const GilReleased unlocked;
  return changed_grid(grid, changes, {.threads = threads, .progress = heeding_signals()});
}

std::vector<std::pair<std::string, Grid>> variations(const Grid& grid, const nb::dict& given,
                                                     int threads) {
  const VariationSizes sizes = sizes_from(given);
  const GilReleased unlocked;
  std::vector<std::pair<std::string, Grid>> named;
  for (const Variation& variation : varied_grids(grid, sizes, threads, heeding_signals()))
    named.emplace_back(variation.name, variation.grid);
  if (const auto radiator = with_radiator(card_of(grid.metadata())))
    named.emplace_back(radiator->name,
                       varied_grid(grid, radiator->card, threads, heeding_signals()));
  return named;
}

std::string validation(const Grid& grid, std::size_t points, std::uint64_t seed,
                       std::optional<double> tolerance, int threads) {
  const ValidationReport report =
      validate(grid, {points, seed, tolerance, threads, heeding_signals()});
  return validation_json(report);
}

// Pairs have the negative beam first.
std::pair<std::string, std::string> fit_arrays(const Numbers& minus, const Numbers& plus,
                                               const std::optional<Numbers>& weights,
                                               std::array<double, 2> energy,
                                               const std::string& name, int lepton, bool paper,
                                               std::optional<std::array<double, 2>> spread,
                                               std::size_t most_components) {
  if (const auto problem = name_problem(name)) throw ArgumentError("name " + *problem);
  EventArrays events;
  events.energy = {{plus.data(), plus.size()}, {minus.data(), minus.size()}};
  if (weights) events.weights = std::span(weights->data(), weights->size());
  Run run = Run::of_arrays(events, {energy[1], energy[0]}, lepton);
  fit::FitOptions options;
  options.paper = paper;
  if (spread) options.spread = {(*spread)[1], (*spread)[0]};
  options.most_components = most_components;
  options.progress = heeding_signals();
  const fit::Fit result = fit::fit_run(run, options);
  if (!result.faults().empty())
    warn(fmt::format("the fit is poor: {}", fmt::join(result.faults(), "; ")));
  return {fit::json_report(result).text(), card_text(fit::fitted_card(result, run, name))};
}

}  // namespace

void bind_grids(nb::module_& module) {
  const auto any = nb::arg();
  const auto or_none = nb::arg().none();
  module.def("build", build, any, any, any, or_none, any, any);
  module.def("changed", changed);
  module.def("shadowing", [](const nb::bytes& name, const Grid& grid) {
    return shadowing(to_string(name), grid);
  });
  module.def("variations", variations);
  module.def("validate", validation, any, any, any, or_none, any, Unlocked());
  module.def("fit", fit_arrays, any, any, or_none, any, any, any, any, or_none, any, Unlocked());
  // It keeps the GIL, as the reader does while it uses HDF5, so that the two never meet.
  module.def("content", [](const Grid& grid) {
    const std::string bytes = grid_bytes(detail::Access::data(grid));
    return nb::bytes(bytes.data(), bytes.size());
  });
  module.def("save", [](const nb::bytes& path, const nb::bytes& content) {
    OutputFile file(to_string(path), Content::grid);
    file.write(to_string(content));
    file.commit();
  });
}

}  // namespace beamgrid::python
