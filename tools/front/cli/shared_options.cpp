#include "tools/front/cli/shared_options.hpp"

#include <fmt/format.h>

#include "tools/physics/collider/variations.hpp"

namespace beamgrid::cli {

void BeamArguments::add_to(Options& options) {
  const Option list =
      options.add("--sqrt-s", "E[,E...]", sqrt_s,
                  "The collider's energy in GeV (default: the grid's). A list is printed as CSV");
  options
      .add("--scan", "LOW:HIGH[:POINTS]", scan,
           "Evenly spaced energies in GeV (51 by default), printed as CSV")
      .excludes(list);
  options.add(
      "--mu", "MU", rest.mu,
      "The scale of the ISR in GeV, or shat for each collision's own mass (default: sqrt(s))");
  options
      .add("--pol-minus", "P", rest.polarisation.minus,
           "The negative beam's polarisation: -1 is left-handed (default: the grid's)")
      .within(-1, 1);
  options.add("--pol-plus", "P", rest.polarisation.plus, "The positive beam's").within(-1, 1);
  options.add("--spread", "S", rest.spread,
              "A Gaussian energy spread in place of the grid's: of each beam, as 0.001, 0.1% or "
              "minus=0.19%,plus=0.15% (or PLUS,MINUS), or of sqrt(s), as 4.1MeV");
  options
      .add("--spread-correlation", "RHO", rest.correlation,
           "The correlation of the two beams' spreads (default: the grid's)")
      .within(-1, 1);
  options.threads(rest.threads);
}

xsec::Request BeamArguments::request(const Metadata& grid) const {
  xsec::RequestArguments all = rest;
  if (!scan.empty()) all.energies = xsec::parse_scan(scan);
  if (!sqrt_s.empty()) all.energies = xsec::parse_energies(sqrt_s);
  return xsec::request_of(all, grid);
}

std::vector<std::string> BeamArguments::warnings() const {
  if (scan.find(',') != std::string::npos)
    return {fmt::format(
        "--scan {} is read as LOW:HIGH[:POINTS]. For a list of energies, give --sqrt-s", scan)};
  if (sqrt_s.empty() || sqrt_s.find_first_not_of("0123456789,") != std::string::npos) return {};
  const std::vector<double> energies = xsec::parse_energies(sqrt_s);
  if (energies.size() != 2 || energies[1] >= energies[0]) return {};
  return {fmt::format("--sqrt-s {} is read as two energies. Write decimals with a point", sqrt_s)};
}

void VaryArguments::add_to(Options& options, const std::string& help) {
  const VariationSizes usual;
  const Option flag = options.flag("--vary", vary, help);
  options
      .add("--size", "SOURCE=SIZE", sizes,
           fmt::format("The size of a variation. May be repeated (default: scale={}, spread={}, "
                       "loss={}, emission={})",
                       usual.scale, usual.spread, usual.loss, usual.emission))
      .needs(flag);
}

}  // namespace beamgrid::cli
