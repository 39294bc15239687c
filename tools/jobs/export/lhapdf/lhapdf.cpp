// LHAPDF6 sets in the format lhagrid1: a set for each beam, and in it a member for each component.
//
// The positive beam is charge-conjugated, as generators expect of the set for an antiparticle. Some
// readers give 0 for every PDG code below -6.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>

#include "beamgrid/sampling.hpp"
#include "formats/text/particles.hpp"
#include "formats/text/safe_text.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/exporters.hpp"
#include "tools/jobs/export/lhapdf/lhapdf_member.hpp"
#include "tools/jobs/export/output_folder.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/parallel.hpp"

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

/// Every version of YAML reads a number that has a decimal point and a signed exponent.
std::string yaml_number(double value) {
  return fmt::format("{:.16e}", value);
}

std::string reals(const std::vector<double>& values, std::string_view separator) {
  return fmt::format("{:.16e}", fmt::join(values, separator));
}

std::string partons(const Metadata& metadata, Beam beam, std::string_view separator) {
  std::vector<int> codes = lhapdf_columns(metadata, beam);
  for (int& code : codes) code = mirrored(beam, code);
  return fmt::to_string(fmt::join(codes, separator));
}

std::string member_file(const std::string& set, std::size_t member) {
  return fmt::format("{0}/{0}_{1:04}.dat", set, member);
}

std::string lhapdf_set_name(const ExportRequest& request, Beam beam) {
  return request.name + (beam == Beam::plus ? "_plus" : "_minus");
}

void write_lhapdf_member(const Metadata& metadata, const ExportRequest& request, Beam beam,
                         std::size_t component, const LhapdfMember& member, OutputFolder& folder) {
  std::string text = fmt::format("PdfType: {}\nFormat: lhagrid1\n---\n{}\n{}\n{}\n",
                                 component == 0 ? "central" : "error", reals(member.x, " "),
                                 reals(member.mu, " "), partons(metadata, beam, " "));
  const std::size_t columns = lhapdf_columns(metadata, beam).size();
  for (std::size_t k = 0; k < member.values.size(); ++k) {
    // Some parsers refuse a subnormal number.
    const double value = std::abs(member.values[k]) < 1e-300 ? 0 : member.values[k];
    text += value == 0 ? "0" : fmt::format("{:.8e}", value);
    text += (k + 1) % columns == 0 ? '\n' : ' ';
  }
  folder.write(member_file(lhapdf_set_name(request, beam), component), text + "---\n");
}

/// Writes the set's info file, and removes the further members of an older export. `member` is any
/// member of the set, and `losses` says in words what the set lacks.
void write_lhapdf_info(const Metadata& metadata, const ExportRequest& request, Beam beam,
                       const LhapdfMember& member, const std::string& losses,
                       OutputFolder& folder) {
  const std::string set = lhapdf_set_name(request, beam);
  const std::string description = fmt::format(
      "Beam {} of {}{}. Member n is component n, and no error member: the luminosity is the sum "
      "over n of member n of {} times member n of {}. {} {}",
      beam_sign(beam), request.name, beam == Beam::plus ? ", charge-conjugated" : "",
      lhapdf_set_name(request, Beam::plus), lhapdf_set_name(request, Beam::minus), losses,
      provenance(metadata, request));
  const std::vector<double>& mu = member.mu;
  const std::vector<double> qs{mu.front(), mu[mu.size() / 3], mu[2 * mu.size() / 3], mu.back()};
  folder.write(fmt::format("{0}/{0}.info", set),
               fill_in(info, {{"DESCRIPTION", yaml_string(description)},
                              {"REFERENCE", yaml_string(metadata.citations)},
                              {"MEMBERS", std::to_string(metadata.components.size())},
                              {"PARTICLE", std::to_string(metadata.lepton)},
                              {"PARTONS", partons(metadata, beam, ", ")},
                              {"EXTRAPOLATOR", request.clamp ? "nearest" : "error"},
                              {"X_MIN", yaml_number(member.x.front())},
                              {"X_MAX", yaml_number(member.x.back())},
                              {"MU_MIN", yaml_number(mu.front())},
                              {"MU_MAX", yaml_number(mu.back())},
                              {"QS", reals(qs, ", ")}}));
  std::size_t stale = metadata.components.size();
  while (folder.remove(member_file(set, stale))) ++stale;
}

constexpr std::size_t most_members = 10'000;
constexpr double negligible_share = 1e-9;

// The densities of the Standard Model are good to tens of per cent, and a set has some 90 of them.
double tolerance_for(const Metadata& metadata, const ExportRequest& request) {
  return request.tolerance.value_or(has_states(metadata) ? 1e-3 : 1e-4);
}

/// Of all the beam's own leptons with x ≥ x_min, the share that lies beyond the last knot.
double share_beyond(const Grid& grid, Beam beam, double mu2) {
  const Metadata& metadata = grid.metadata();
  const auto below = [&](Fraction cut) {
    std::vector<double> integrals(metadata.components.size());
    integral_below(grid, beam, own_lepton, cut, Scale::from_mu2(mu2), integrals.data());
    double sum = 0;
    for (std::size_t n = 0; n < integrals.size(); ++n) {
      sum += std::sqrt(metadata.components[n].weight) * integrals[n];
    }
    return sum;
  };
  const double total = below(Fraction::from_x(metadata.x_min));
  return total == 0 ? 0 : below(Fraction::from_omx(lhapdf_last_omx)) / total;
}

/// Whether the density has no peak at x = 1, as in a folded grid.
bool loses_nothing(const Grid& grid, Beam beam) {
  const Metadata& metadata = grid.metadata();
  return std::abs(share_beyond(grid, beam, metadata.mu2_min)) < negligible_share &&
         std::abs(share_beyond(grid, beam, metadata.mu2_max)) < negligible_share;
}

std::string describe_share(const Grid& grid, Beam beam) {
  if (loses_nothing(grid, beam))
    return "The density has no peak at x = 1, so the set loses nothing.";
  const Metadata& metadata = grid.metadata();
  const double s = 4 * metadata.energy.plus * metadata.energy.minus;
  std::vector<double> scales{metadata.mu2_min, s > 0 ? s : 1e4, metadata.mu2_max};
  if (scales[1] <= scales[0] || scales[1] >= scales[2]) scales.erase(scales.begin() + 1);
  std::string text = fmt::format("Beyond the last knot, 1-x < {:g}, lies", lhapdf_last_omx);
  for (const double mu2 : scales) {
    text += fmt::format(" {:.3g}%{} at mu = {:g} GeV,", 100 * share_beyond(grid, beam, mu2),
                        mu2 == scales.front() ? " of the lepton density" : "", std::sqrt(mu2));
  }
  text.back() = '.';
  return text;
}

/// The components of a beam, in groups that have the same tables.
std::vector<std::vector<int>> alike_components(const GridData& data, Beam beam) {
  std::map<std::vector<int>, std::vector<int>> by_tables;
  for (int n = 0; n < std::ssize(data.metadata.components); ++n) {
    std::vector<int> key{data.metadata.components[n].weight > 0};
    for (const int parton : data.metadata.partons[beam]) {
      const TableRef ref = data.density(beam, parton)->tables[n];
      key.insert(key.end(), {ref.set, ref.table});
    }
    by_tables[key].push_back(n);
  }
  std::vector<std::vector<int>> groups;
  groups.reserve(by_tables.size());
  for (const auto& entry : by_tables) groups.push_back(entry.second);
  return groups;
}

/// One beam: a member for each group of components, without their weights.
struct TabulatedSet {
  std::vector<std::vector<int>> groups;
  std::vector<LhapdfMember> members;
};

TabulatedSet tabulate_set(const Grid& grid, Beam beam, const ExportRequest& request) {
  if (grid.metadata().partons[beam].empty()) {
    throw ArgumentError(
        fmt::format("can't export to lhapdf: beam {} holds no parton", beam_sign(beam)));
  }
  TabulatedSet set{alike_components(detail::Access::data(grid), beam), {}};
  set.members.resize(set.groups.size());
  std::atomic<int> done = 0;
  parallel_for(set.groups.size(), request.threads, [&](std::size_t k) {
    set.members[k] =
        tabulate_member(grid, beam, set.groups[k].front(), tolerance_for(grid.metadata(), request));
    const double share = ++done / static_cast<double>(set.groups.size());
    request.progress((beam == both_beams.front() ? share : 1 + share) / 2);
  });
  return set;
}

/// Writes the set of one beam, adds to the `summary`, and returns the set's largest error.
double write_set(const Grid& grid, Beam beam, const TabulatedSet& set, const ExportRequest& request,
                 OutputFolder& folder, std::string& summary) {
  const Metadata& metadata = grid.metadata();
  const auto& [groups, tabulated] = set;
  double error = 0;
  for (std::size_t k = 0; k < groups.size(); ++k) {
    error = std::max(error, tabulated[k].error);
    for (const int n : groups[k]) {
      LhapdfMember member = tabulated[k];
      for (double& value : member.values) value *= std::sqrt(metadata.components[n].weight);
      write_lhapdf_member(metadata, request, beam, n, member, folder);
    }
  }
  std::string accuracy =
      fmt::format("Between the knots, the largest error against the grid is {:.1e}.", error);
  if (const double from = lhapdf_accurate_from(metadata); from > std::sqrt(metadata.mu2_min)) {
    accuracy += fmt::format(
        " That holds from mu = {:g} GeV up. Below, the cubics round off each threshold.", from);
  }
  const std::string share = describe_share(grid, beam);
  write_lhapdf_info(metadata, request, beam, tabulated.front(), accuracy + ' ' + share, folder);
  summary += fmt::format("Wrote the set {} in {}, with {} member{}.\n  {}\n  {}\n",
                         lhapdf_set_name(request, beam), request.folder, grid.components(),
                         grid.components() == 1 ? "" : "s", accuracy, share);
  return error;
}

}  // namespace

std::string to_lhapdf(const Grid& grid, const ExportRequest& request) {
  const Metadata& metadata = grid.metadata();
  if (metadata.components.size() > most_members) {
    throw ArgumentError(
        fmt::format("can't export to lhapdf: the grid has {} components, and a set "
                    "holds {} members",
                    metadata.components.size(), most_members));
  }
  PerBeam<TabulatedSet> sets;
  for (const Beam beam : both_beams) sets[beam] = tabulate_set(grid, beam, request);

  OutputFolder folder(request.folder, request.inputs);
  std::string summary;
  double error = 0;
  for (const Beam beam : both_beams) {
    error = std::max(error, write_set(grid, beam, sets[beam], request, folder, summary));
  }
  const double tolerance = tolerance_for(metadata, request);
  if (error > tolerance) {
    throw CheckFailed(
        fmt::format("can't export to lhapdf: its knots miss the tolerance {:g}, with a largest "
                    "error of {:.1e}. A density is too steep for LHAPDF's cubics: use another "
                    "format, or give a larger {}",
                    tolerance, error, spell::parameter("tolerance")));
  }
  folder.commit();
  summary +=
      fmt::format("The set {} is charge-conjugated: its parton {} is the beam's own lepton.\n",
                  lhapdf_set_name(request, Beam::plus), metadata.lepton);
  if (has_states(metadata)) {
    summary += fmt::format(
        "A state has the code of beamgrid's state(), as {} for w-:0, and a plain code is the sum "
        "over its states. In that set the helicities are reversed too.\n",
        state(-24, 0));
  }
  if (grid.components() > 1) {
    warn(
        "member n is component n. A tool must pair the members of the two sets and add the "
        "products: member 0 alone is only a part of the luminosity");
  }
  if (!loses_nothing(grid, Beam::plus) || !loses_nothing(grid, Beam::minus)) {
    warn(
        "a tool that integrates the sets misses what lies beyond the last knot. With an energy "
        "spread and " +
        spell::job("build", {{"fold_spread"}}) + ", nothing does");
  }
  return summary;
}

}  // namespace beamgrid
