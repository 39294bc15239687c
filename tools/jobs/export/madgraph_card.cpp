#include "tools/jobs/export/madgraph_card.hpp"

#include <fmt/format.h>

#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {

int madgraph_lpp(const Metadata& metadata) {
  return metadata.lepton == pdg::muon ? 4 : 3;
}

std::string madgraph_settings(const Metadata& metadata, const MadgraphRun& run, Beam first,
                              bool as_commands) {
  std::string text;
  const auto set = [&](std::string_view name, const std::string& value) {
    text += as_commands ? fmt::format("set {} {}\n", name, value)
                        : fmt::format("  {} = {}\n", value, name);
  };
  const auto set_both = [&](const std::string& name, PerBeam<double> values) {
    set(name + '1', fmt::format("{:.12g}", values[first]));
    set(name + '2', fmt::format("{:.12g}", values[other(first)]));
  };
  const double lpp = madgraph_lpp(metadata);
  set_both("lpp", run.hook.empty() ? PerBeam<double>{-lpp, lpp} : PerBeam<double>{9, 9});
  set("pdlabel", run.pdlabel);
  const double mu = run.mu.value_or(machine_sqrt_s(metadata));
  if (mu > 0) set_both("ebeam", metadata.energy);
  set("fixed_fac_scale", mu > 0 ? "True" : "False");
  if (run.nlo) {
    if (mu > 0) set("muf_ref_fixed", fmt::format("{:.12g}", mu));
    // With a density of leptons, the scale weights of NLO events are all 0.
    set("reweight_scale", "False");
    if (run.lhaid != 0) set("lhaid", std::to_string(run.lhaid));
    return text;
  }
  if (mu > 0) set_both("dsqrt_q2fact", {mu, mu});
  set("use_syst", "False");
  set("custom_fcts", run.hook.empty() ? "[]" : run.hook);
  set_both("polbeam", {100 * run.polarisation.plus, 100 * run.polarisation.minus});
  return text;
}

std::string write_launch_files(const Metadata& metadata, const MadgraphRun& run,
                               OutputFolder& folder) {
  std::string commands = madgraph_settings(metadata, run);
  folder.write("launch.txt", commands);
  folder.write("launch_minus_first.txt", madgraph_settings(metadata, run, Beam::minus));
  return commands;
}

std::string path_for_madgraph(const std::filesystem::path& path) {
  std::string whole = std::filesystem::absolute(path).lexically_normal();
  if (whole.find_first_of(" \t\n,'\"`#!$&*()=;:<>|[]\\") == std::string::npos) return whole;
  throw ArgumentError(fmt::format(
      "MadGraph can't name {}: choose a path without blanks, commas, quotes or the like", whole));
}

std::string missed_peak_at_nlo() {
  return "where its NLO code samples an s-channel resonance, MadGraph misses part of a folded "
         "peak, and its result is several per cent low. Export the grid of " +
         spell::job("build GRID", {{"set", "beams.spread=0"}});
}

}  // namespace beamgrid
