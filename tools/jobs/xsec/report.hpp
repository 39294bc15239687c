// The results of `beamgrid xsec` as text, CSV, JSON and a figure.
#pragma once

#include <string>
#include <vector>

#include "formats/io/json.hpp"
#include "formats/svg/figure.hpp"
#include "tools/jobs/xsec/cross_section.hpp"
#include "tools/physics/collider/variations.hpp"

namespace beamgrid::xsec {

/// How far a cross section moves with one variation of the beams or of the ISR.
struct Sensitivity {
  std::string name;
  std::string change;
  /// At each energy of the request.
  std::vector<Result> results;
};

/// The results with another scale, and with each of the `varied` grids that can serve the request.
std::vector<Sensitivity> sensitivities(const Grid& grid, const std::vector<Variation>& varied,
                                       const VariationSizes& sizes, const Process& process,
                                       const Request& request);

struct Report {
  const Metadata& grid;
  const Process& process;
  const Request& request;
  std::vector<Result> results;
  std::vector<Sensitivity> sensitivities{};
};

/// Does the integrals, and warns of whatever is doubtful in the results.
Report report_of(const Grid& grid, const Process& process, const Request& request);

/// The ISR, the changes to a shipped card, the beams and how the input was read, a line each.
std::string conditions(const Report& report);
/// A table for people, of the first energy.
std::string to_text(const Report& report);
/// A row for each energy.
std::string to_csv(const Report& report);
/// The numbers of one energy stand at the top. Those of several are listed under "scan".
Json to_json(const Report& report);
/// The line shape, and below it its ratio to Born, in full and with each effect alone.
plot::Figure to_figure(const Report& report);

}  // namespace beamgrid::xsec
