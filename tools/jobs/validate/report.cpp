#include <fmt/format.h>
#include "tools/jobs/validate/validator.hpp"

#include "formats/io/json.hpp"
#include "formats/svg/figure.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {
namespace {

std::string row(const std::string& name, const Errors& errors, bool passed) {
  return fmt::format("{:<39}{:>7} {:>8.1e} {:>8.1e} {:>8.1e} {:>8.1e} {:>8.1e}  {}\n", name,
                     errors.points, errors.max, errors.median, errors.kappa_bar, errors.sum_rule,
                     errors.first_moment, passed ? "ok" : "FAILED");
}

Json::Members members_of(const Use& use) {
  return {{"kind", !use.kind           ? "profile"
                   : use.component < 0 ? "isr"
                                       : "density"},
          {"component", use.component < 0 ? Json() : Json(use.component)},
          {"beam", std::string(1, beam_sign(use.beam))},
          {"parton", use.parton == 0 ? Json() : Json(use.parton)},
          {"helicity", use.helicity()}};
}

Json::Members members_of(const Errors& errors, double tolerance, bool passed) {
  return {{"passed", passed},
          {"tolerance", tolerance},
          {"points", errors.points},
          {"max_error", errors.max},
          {"median_error", errors.median},
          {"kappa_bar_error", errors.kappa_bar},
          {"sum_rule_error", errors.sum_rule},
          {"first_moment_error", errors.first_moment},
          {"integration_error", errors.integration}};
}

Json::Members joined(Json::Members first, const Json::Members& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<double> bin_edges(Interval range, std::size_t bins) {
  std::vector<double> edges;
  for (std::size_t k = 0; k <= bins; ++k) {
    edges.push_back(range.at(2.0 * static_cast<double>(k) / static_cast<double>(bins) - 1));
  }
  return edges;
}

// A heat map of the largest error in each bin of μ and of one range of x or 1-x. The point 1-x = 0
// counts in the lowest bin.
plot::Panel error_panel(const ValidationReport& report, Half half, Interval t, Interval mu) {
  constexpr std::size_t t_bins = 24;
  constexpr std::size_t mu_bins = 10;
  plot::Panel panel;
  panel.x = {half == Half::low ? "x" : "1 − x", true, t.a, t.b, half == Half::high};
  panel.y = {"μ [GeV]", true, mu.a, mu.b};
  panel.colour = {"largest error", true, report.tolerance / 1e3,
                  std::max(report.tolerance, std::min(report.errors.max, 1.0))};
  plot::HeatMap& map = panel.heat_map;
  const std::vector<double> t_edges = bin_edges(t, t_bins);
  const std::vector<double> mu_edges = bin_edges(mu, mu_bins);
  map = {t_edges, mu_edges, std::vector<double>(t_bins * mu_bins, NAN)};
  for (const ErrorDot& dot : report.dots) {
    const double at = std::max(exact_part(dot.x), smallest_omx);
    if (half_of(dot.x) != half || at < t.a || at > t.b) continue;
    double& bin = map.values[cell_of(mu_edges, std::sqrt(dot.mu2)) * t_bins + cell_of(t_edges, at)];
    bin = std::fmax(bin, std::max<double>(dot.error, *panel.colour.min));
  }
  return panel;
}

}  // namespace

std::string validation_table(const ValidationReport& report) {
  std::string text = fmt::format("{} against direct integration, at tolerance {:g}\n\n",
                                 report.name, report.tolerance);
  text += fmt::format("{:<39}{:>7} {:>8} {:>8} {:>8} {:>8} {:>8}\n", "table", "points", "largest",
                      "median", "exponent", "sum rule", "moment");
  bool scaled = false;
  for (const TableReport& table : report.tables) {
    const bool own_tolerance = table.tolerance != report.tolerance;
    scaled = scaled || own_tolerance;
    const std::string more = table.uses > 1 ? fmt::format(" +{}", table.uses - 1) : "";
    text += row(table.first_use.describe() + more + (own_tolerance ? " *" : ""), table.errors,
                table.passed);
  }
  text += row("all", report.errors, report.passed) + "\n";
  if (report.tables.empty()) return text + "PASSED\n";
  if (scaled)
    text +=
        "* The antilepton's tolerance is 100 times larger, and \"all\" counts its errors as much "
        "less.\n";
  const Comparison& worst = report.worst;
  text += fmt::format("Worst: {}, at {} and mu = {:.6g} GeV: grid {:.12g}, direct {:.12g}\n",
                      worst.use.describe(), describe(worst.x), std::sqrt(worst.mu2), worst.grid,
                      worst.direct);
  // The estimate of that error ignores rounding, and is zero where a table needs no integral.
  constexpr double rounding = 1e-13;
  text += fmt::format("The direct integration's own error is about {:.1e} or less.\n",
                      std::max(report.errors.integration, rounding));
  return text + (report.passed ? "PASSED\n" : "FAILED\n");
}

std::string validation_json(const ValidationReport& report) {
  std::vector<Json> tables;
  for (const TableReport& table : report.tables) {
    tables.push_back(Json::object(joined(members_of(table.first_use),
                                         members_of(table.errors, table.tolerance, table.passed))));
  }
  const Comparison& worst = report.worst;
  const Json place = Json::object(joined(members_of(worst.use), {{"x", worst.x.x()},
                                                                 {"omx", worst.x.omx()},
                                                                 {"mu2", worst.mu2},
                                                                 {"grid", worst.grid},
                                                                 {"direct", worst.direct},
                                                                 {"error", worst.error}}));
  const Json::Members summary = joined(joined({{"name", report.name}}, report.identity),
                                       members_of(report.errors, report.tolerance, report.passed));
  return Json::object(joined(summary, {{"worst", tables.empty() ? Json() : place},
                                       {"tables", Json::array(tables)},
                                       {"warnings", Json::array_of(warnings_so_far())}}))
             .text() +
         "\n";
}

std::string validation_svg(const ValidationReport& report) {
  if (report.dots.empty()) {
    throw ArgumentError(
        fmt::format("grid {} has model = \"none\" and only delta functions for densities: {} has "
                    "no error to draw",
                    report.name, spell::parameter("plot")));
  }
  constexpr double far_tail = 1e-16;
  Interval mu{HUGE_VAL, 0};
  double x_min = 0.5;
  for (const ErrorDot& dot : report.dots) {
    mu = {std::min<double>(mu.a, std::sqrt(dot.mu2)), std::max<double>(mu.b, std::sqrt(dot.mu2))};
    x_min = std::min(x_min, dot.x.x());
  }
  plot::Figure figure;
  figure.title = fmt::format("{} against direct integration: {} at {:g}, largest error {:.1e}",
                             plot::verbatim(report.name), report.passed ? "passed" : "FAILED",
                             report.tolerance, report.errors.max);
  figure.panels = {error_panel(report, Half::low, {x_min, 0.5}, mu),
                   error_panel(report, Half::high, {far_tail, 0.5}, mu),
                   error_panel(report, Half::high, {smallest_omx, far_tail}, mu)};
  figure.columns = 3;
  figure.frame_width = 330;
  figure.frame_height = 300;
  return plot::to_svg(figure);
}

}  // namespace beamgrid
