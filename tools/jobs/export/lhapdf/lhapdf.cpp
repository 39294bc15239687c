#include "tools/jobs/export/lhapdf/lhapdf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "formats/text/particles.hpp"
#include "formats/text/safe_text.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid {
namespace {

constexpr std::string_view info = R"(SetDesc: @DESCRIPTION@
SetIndex: 0
Authors: "beamgrid"
Reference: @REFERENCE@
Format: lhagrid1
DataVersion: 1
NumMembers: @MEMBERS@
Particle: @PARTICLE@
Flavors: [@PARTONS@]
OrderQCD: 0
FlavorScheme: fixed
NumFlavors: 0
ErrorType: none
Interpolator: logcubic
Extrapolator: @EXTRAPOLATOR@
ForcePositive: 0
XMin: @X_MIN@
XMax: @X_MAX@
QMin: @MU_MIN@
QMax: @MU_MAX@
# The densities know no QCD, but readers want a coupling.
MZ: 91.1876
AlphaS_MZ: 0.0
AlphaS_OrderQCD: 0
AlphaS_Type: ipol
AlphaS_Qs: [@QS@]
AlphaS_Vals: [0.0, 0.0, 0.0, 0.0]
)";

/// With a point and a signed exponent, as every version of YAML reads a number.
std::string yaml_number(double value) {
  return fmt::format("{:.16e}", value);
}

std::string reals(const std::vector<double>& values, std::string_view separator) {
  return fmt::format("{:.16e}", fmt::join(values, separator));
}

std::string partons(const Metadata& metadata, Beam beam, std::string_view separator) {
  std::vector<int> codes = metadata.partons[beam];
  for (int& code : codes) code = mirrored(beam, code);
  return fmt::to_string(fmt::join(codes, separator));
}

std::string member_file(const std::string& set, std::size_t member) {
  return fmt::format("{0}/{0}_{1:04}.dat", set, member);
}

}  // namespace

std::string lhapdf_set_name(const ExportOptions& options, Beam beam) {
  return options.name + (beam == Beam::plus ? "_plus" : "_minus");
}

void write_lhapdf_member(const Metadata& metadata, const ExportOptions& options, Beam beam,
                         std::size_t component, const LhapdfMember& member, OutputFolder& folder) {
  std::string text = fmt::format("PdfType: {}\nFormat: lhagrid1\n---\n{}\n{}\n{}\n",
                                 component == 0 ? "central" : "error", reals(member.x, " "),
                                 reals(member.mu, " "), partons(metadata, beam, " "));
  const std::size_t columns = metadata.partons[beam].size();
  for (std::size_t k = 0; k < member.values.size(); ++k) {
    // Some parsers refuse a subnormal number.
    const double value = std::abs(member.values[k]) < 1e-300 ? 0 : member.values[k];
    text += value == 0 ? "0" : fmt::format("{:.8e}", value);
    text += (k + 1) % columns == 0 ? '\n' : ' ';
  }
  folder.write(member_file(lhapdf_set_name(options, beam), component), text + "---\n");
}

void write_lhapdf_info(const Metadata& metadata, const ExportOptions& options, Beam beam,
                       const LhapdfMember& member, const std::string& losses,
                       OutputFolder& folder) {
  const std::string set = lhapdf_set_name(options, beam);
  const std::string description = fmt::format(
      "Beam {} of {}{}. Member n is component n, and no error member: the luminosity is the sum "
      "over n of member n of {} times member n of {}. {} {}",
      beam_sign(beam), options.name, beam == Beam::plus ? ", charge-conjugated" : "",
      lhapdf_set_name(options, Beam::plus), lhapdf_set_name(options, Beam::minus), losses,
      provenance(metadata));
  const std::vector<double>& mu = member.mu;
  const std::vector<double> qs{mu.front(), mu[mu.size() / 3], mu[2 * mu.size() / 3], mu.back()};
  folder.write(fmt::format("{0}/{0}.info", set),
               fill_in(info, {{"DESCRIPTION", yaml_string(description)},
                              {"REFERENCE", yaml_string(metadata.citations)},
                              {"MEMBERS", std::to_string(metadata.components.size())},
                              {"PARTICLE", std::to_string(metadata.lepton)},
                              {"PARTONS", partons(metadata, beam, ", ")},
                              {"EXTRAPOLATOR", options.clamp ? "nearest" : "error"},
                              {"X_MIN", yaml_number(member.x.front())},
                              {"X_MAX", yaml_number(member.x.back())},
                              {"MU_MIN", yaml_number(mu.front())},
                              {"MU_MAX", yaml_number(mu.back())},
                              {"QS", reals(qs, ", ")}}));
  std::size_t stale = metadata.components.size();
  while (folder.remove(member_file(set, stale))) ++stale;
}

}  // namespace beamgrid
