#include "tools/jobs/export/lhapdf/lhapdf_sets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>

#include "beamgrid/sampling.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/lhapdf/lhapdf_member.hpp"
#include "tools/physics/numerics/estimate.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t most_members = 10'000;
constexpr double negligible_share = 1e-9;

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
  std::vector<TabulatedMember> members;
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
    set.members[k] = tabulate_member(grid, beam, set.groups[k].front(), request.tolerance);
    const double share = ++done / static_cast<double>(set.groups.size());
    request.progress((beam == both_beams.front() ? share : 1 + share) / 2);
  });
  return set;
}

/// Writes the set of one beam, and returns its largest error.
double write_set(const Grid& grid, Beam beam, const TabulatedSet& set, const ExportRequest& request,
                 OutputFolder& folder, ExportReport& report) {
  const Metadata& metadata = grid.metadata();
  const auto& [groups, tabulated] = set;
  double error = 0;
  for (std::size_t k = 0; k < groups.size(); ++k) {
    error = std::max(error, tabulated[k].error);
    for (const int n : groups[k]) {
      LhapdfMember member = tabulated[k].member;
      for (double& value : member.values) value *= std::sqrt(metadata.components[n].weight);
      write_lhapdf_member(metadata, request.options, beam, n, member, folder);
    }
  }
  const std::string accuracy =
      fmt::format("Between the knots, the largest error against the grid is {:.1e}.", error);
  const std::string share = describe_share(grid, beam);
  write_lhapdf_info(metadata, request.options, beam, tabulated.front().member,
                    accuracy + ' ' + share, folder);
  report.summary +=
      fmt::format("Wrote the set {} in {}, with {} member{}.\n  {}\n  {}\n",
                  lhapdf_set_name(request.options, beam), request.folder, grid.components(),
                  grid.components() == 1 ? "" : "s", accuracy, share);
  return error;
}

}  // namespace

void to_lhapdf(const Grid& grid, const ExportRequest& request, ExportReport& report) {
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
  double error = 0;
  for (const Beam beam : both_beams) {
    error = std::max(error, write_set(grid, beam, sets[beam], request, folder, report));
  }
  if (error > request.tolerance) {
    throw CheckFailed(
        fmt::format("can't export to lhapdf: its knots miss the tolerance {:g}, with a largest "
                    "error of {:.1e}. A density is too steep for LHAPDF's cubics: use another "
                    "format, or give a larger {}",
                    request.tolerance, error, spell::parameter("tolerance")));
  }
  folder.commit();
  report.summary +=
      fmt::format("The set {} is charge-conjugated: its parton {} is the beam's own lepton.\n",
                  lhapdf_set_name(request.options, Beam::plus), metadata.lepton);
  if (grid.components() > 1) {
    report.warnings.emplace_back(
        "member n is component n. A tool must pair the members of the two sets and add the "
        "products: member 0 alone is only a part of the luminosity");
  }
  if (!loses_nothing(grid, Beam::plus) || !loses_nothing(grid, Beam::minus)) {
    report.warnings.emplace_back(
        "a tool that integrates the sets misses what lies beyond the last knot. With an energy "
        "spread and " +
        spell::job("build", {{"fold_spread"}}) + ", nothing does");
  }
}

}  // namespace beamgrid
