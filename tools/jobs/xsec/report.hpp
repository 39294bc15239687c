// The results of `beamgrid xsec` as text, CSV, JSON and a figure.
#pragma once

#include <functional>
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

/// A variation that has no result, since it does not apply or can't be computed.
struct LeftOut {
  std::string name;
  std::string reason;
};

struct Sensitivities {
  std::vector<Sensitivity> shifts;
  std::vector<LeftOut> left_out;
};

/// Builds the grid of a changed card. Given a request, it first moves the card's range of scales to
/// the one which that request needs.
using VariedGrid = std::function<Grid(const Card& card, const Request* to_cover)>;

/// The results with each variation of the scale, the ISR and the beams. It warns of a variation
/// that can't be computed, and goes on.
Sensitivities sensitivities(const Grid& grid, const VariedGrid& varied_grid,
                            const VariationSizes& sizes, const Process& process,
                            const Request& request);

struct Report {
  const Grid& source;
  /// That of `source`.
  const Metadata& grid;
  const Process& process;
  const Request& request;
  std::vector<Result> results;
  Sensitivities sensitivities{};
};

/// Does the integrals, and warns of whatever is doubtful in the results.
Report report_of(const Grid& grid, const Process& process, const Request& request);

/// The grid's identity, the ISR, the beams and how the input was read, a line each.
std::string conditions(const Report& report);
/// A table for people, of the first energy. It has a row for each component on request.
std::string to_text(const Report& report, bool components = false);
/// A row for each energy.
std::string to_csv(const Report& report);
/// The numbers of one energy stand at the top. Those of several are listed under "scan".
Json to_json(const Report& report);
/// The line shape, and below it its ratio to Born, in full and with each effect alone.
plot::Figure to_figure(const Report& report);

}  // namespace beamgrid::xsec
