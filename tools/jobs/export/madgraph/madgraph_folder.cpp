#include "tools/jobs/export/madgraph/madgraph_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/endpoint.hpp"
#include "tools/jobs/export/madgraph/madgraph.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

/// MadGraph samples (1-x)^-0.96, and prints a warning for each point with a larger κ̄.
constexpr double madgraph_exponent = 0.96;

bool has_beam_photons(const Metadata& metadata) {
  return std::any_of(metadata.components.begin(), metadata.components.end(), [](const auto& c) {
    return c.particle.plus == pdg::photon || c.particle.minus == pdg::photon;
  });
}

/// The largest μ, to a per cent, at which a κ̄ exceeds MadGraph's exponent, or 0.
double largest_mu_past_exponent(const Grid& grid) {
  const Metadata& metadata = grid.metadata();
  std::vector<double> phi_bar(metadata.components.size());
  std::vector<double> kappa_bar(phi_bar.size());
  double mu2 = metadata.mu2_max;
  while (mu2 >= metadata.mu2_min) {
    for (const Beam beam : both_beams) {
      grid.eval(beam, beam_lepton(beam, metadata.lepton), Fraction::from_x(1), Scale::from_mu2(mu2),
                phi_bar.data(), kappa_bar.data());
      if (*std::max_element(kappa_bar.begin(), kappa_bar.end()) > madgraph_exponent) {
        return std::sqrt(mu2);
      }
    }
    mu2 /= 1.02;
  }
  return 0;
}

void check_for_madgraph(const Grid& grid, ExportReport& report) {
  const Metadata& metadata = grid.metadata();
  const GridData& data = detail::Access::data(grid);
  const std::string better = spell::setting("format", "madgraph-beams");
  if (data.density(Beam::plus, pdg::photon) || data.density(Beam::minus, pdg::photon)) {
    report.warnings.push_back(
        fmt::format("MadGraph sets the photon density to 0, so it uses the grid's leptons and not "
                    "its {}. {} serves those",
                    has_beam_photons(metadata) ? "beam photons" : "photons", better));
  }
  if (metadata.resolved_photons && metadata.components.size() > madgraph_components) {
    report.warnings.push_back(
        "the export leaves out the leptons inside beam photons. At leading order, " + better +
        " has them");
  }
  if (metadata.folded) {
    report.warnings.push_back(
        "in a process with an s-channel resonance, such as the return to the Z, MadGraph misses "
        "most of a folded peak, and gives a wrong cross section with a small error. At leading "
        "order, use " +
        better);
  }
  if (metadata.nominal_energy.plus != metadata.nominal_energy.minus) {
    report.warnings.push_back(
        "with unequal beams, MadGraph's cuts on rapidity act in the wrong frame on this route. At "
        "leading order, use " +
        better);
  }
  // Every electron grid passes the exponent below 3.4 GeV, where no collider runs.
  if (const double mu = largest_mu_past_exponent(grid); mu > 10) {
    report.warnings.push_back(fmt::format(
        "kappa_bar exceeds MadGraph's exponent {} up to mu = {:.0f} GeV. It warns at such scales, "
        "unless you raise the exponent in its get_ee_expo",
        madgraph_exponent, mu));
  }
  report.warnings.emplace_back(
      "a process folder that has run keeps its old density without a word, whatever pdlabel says. "
      "Use a new one, or delete its lib/libpdf.a");
}

/// MadGraph knows a density by the name of its folder, and reads the run card in lower case.
std::string madgraph_label(const ExportRequest& request, ExportReport& report) {
  std::string folder =
      (std::filesystem::absolute(request.folder) / "").lexically_normal().parent_path().filename();
  if (!folder.empty() &&
      folder.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos) {
    return folder;
  }
  std::string label = lower_case(request.options.name);
  report.warnings.push_back(fmt::format(
      "MadGraph can't use the folder's name '{}' as a pdlabel: rename it to {}", folder, label));
  return label;
}

}  // namespace

void to_madgraph(const Grid& grid, const ExportRequest& request, ExportReport& report) {
  if (const auto mu = nominal_sqrt_s(grid.metadata())) check_scale(grid.metadata(), *mu);
  check_for_madgraph(grid, report);
  GridData data = detail::Access::data(grid);
  if (average_endpoint(data)) {
    report.warnings.emplace_back(
        "phi_bar still varies where a double x is 1, and MadGraph passes x alone: at x = 1 the "
        "export gives its mean over that range, which keeps integrals right");
  }
  OutputFolder folder(request.folder, request.inputs);
  write_madgraph(data, request.options, folder);
  const std::string label = madgraph_label(request, report);
  const std::string lines = madgraph_settings(data.metadata, label, "  {1} = {0}\n");
  folder.write("run_card.txt", lines);
  folder.write("launch.txt", madgraph_settings(data.metadata, label, "set {} {}\n"));
  folder.write("launch_nlo.txt",
               madgraph_settings(data.metadata, label, "set {} {}\n", MadgraphCard::nlo));
  folder.commit();
  report.summary = fmt::format(
      "Wrote {}. It belongs in Source/PDF/lep_densities/ of a process folder, or of MadGraph's "
      "Template/Common.\n"
      "The run card needs these lines. They are in run_card.txt, and as commands in "
      "launch.txt. For NLO QCD, take launch_nlo.txt.\n{}",
      request.folder, lines);
}

}  // namespace beamgrid
