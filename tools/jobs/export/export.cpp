#include "tools/jobs/export/export.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "tools/jobs/export/exporters.hpp"

namespace beamgrid {
namespace {

const Exporter& find_exporter(const std::string& format) {
  for (const Exporter& exporter : exporters()) {
    if (exporter.name == format) return exporter;
  }
  throw ArgumentError(fmt::format("there is no export format '{}'", printable(format)));
}

/// Refuses the export, or warns if the request allows the loss.
void lose(const std::string& what, const std::string& remedy, const ExportRequest& request,
          ExportReport& report) {
  if (!request.allow_loss) {
    throw ArgumentError(fmt::format("can't export to {}: {}. {}, or pass {} to do without",
                                    request.format, what, remedy, spell::setting("allow_loss")));
  }
  report.warnings.push_back(what);
}

void check_delta_functions(const Metadata& metadata, const ExportRequest& request) {
  if (!metadata.has_isr &&
      std::any_of(metadata.components.begin(), metadata.components.end(),
                  [](const Component& c) { return c.delta.plus || c.delta.minus; })) {
    throw ArgumentError(fmt::format(
        "can't export to {}: with the ISR model \"none\" the density is a delta function, which no "
        "table holds. Build the grid with ISR, or with a spread and {}",
        request.format, spell::setting("fold_spread")));
  }
}

void check_spread(const Metadata& metadata, ExportedSpread fate, const ExportRequest& request,
                  ExportReport& report) {
  if (!has_spread(metadata)) return;
  const bool correlated = metadata.spread_correlation != 0;
  if (fate == ExportedSpread::stated) {
    report.warnings.emplace_back(
        "the energy spread is no part of the densities: the header gives it, for you to apply");
  } else if (fate == ExportedSpread::lost || fate == ExportedSpread::folded) {
    lose("the grid has an energy spread, for which this format has no place",
         correlated ? "No grid can hold a correlated spread in its densities: draw it with " +
                          spell::job("sample")
                    : "Export the grid that " + spell::job("build", {{"fold_spread"}}) +
                          " makes of its card",
         request, report);
  } else if (fate == ExportedSpread::uncorrelated && correlated) {
    lose(
        "the grid has a spread_correlation, whose narrow ridge no histogram of the two beams "
        "follows",
        "Give WHIZARD the events of " + spell::job("sample", {{"format", "whizard"}}), request,
        report);
  }
}

/// Refuses or reports all that the grid has and the format can't carry.
void check_losses(const Metadata& metadata, const Exporter& exporter, const ExportRequest& request,
                  ExportReport& report) {
  const bool densities = exporter.content == ExportContent::densities;
  if (densities) check_delta_functions(metadata, request);
  check_spread(metadata, exporter.spread, request, report);
  if (densities && metadata.has_helicity) {
    report.warnings.emplace_back(
        "the export leaves out the helicity densities: its partons keep the beam's helicity");
  }
  if (is_polarised(metadata) && !exporter.carries_polarisation) {
    report.warnings.push_back(fmt::format(
        "the export leaves out the polarisation. Give it to the generator: {:g} for the negative "
        "lepton, and {:g} for the positive",
        metadata.polarisation.minus, metadata.polarisation.plus));
  }
}

}  // namespace

bool folds_spread(const std::string& format, const Metadata& metadata) {
  return find_exporter(format).spread == ExportedSpread::folded && has_spread(metadata) &&
         metadata.spread_correlation == 0 && metadata.energy.plus > 0;
}

ExportReport export_grid(const Grid& grid, ExportRequest request) {
  const Exporter& exporter = find_exporter(request.format);
  const Metadata& metadata = grid.metadata();
  std::string& name = request.options.name;
  if (name.empty()) name = identifier(metadata.name);
  if (name != identifier(name)) {
    throw ArgumentError(fmt::format("the name '{}' can't name files and functions: try '{}'",
                                    printable(name), identifier(name)));
  }
  if (request.partons && !exporter.one_pair) {
    throw ArgumentError(
        fmt::format("the format {} takes no {}", request.format, spell::parameter("partons")));
  }
  ExportReport report;
  check_losses(metadata, exporter, request, report);
  if (!metadata.note.empty()) report.warnings.push_back(printable(metadata.note));
  exporter.write(grid, request, report);
  report.summary += state_energies(metadata);
  return report;
}

}  // namespace beamgrid
