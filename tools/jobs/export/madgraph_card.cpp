#include "tools/jobs/export/madgraph_card.hpp"

#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {

int madgraph_lpp(const Metadata& metadata) {
  return metadata.lepton == pdg::muon ? 4 : 3;
}

std::string madgraph_settings(const Metadata& metadata, const std::string& label,
                              fmt::format_string<const std::string&, const std::string&> line,
                              MadgraphCard card) {
  std::string text;
  const auto set = [&](const std::string& name, const std::string& value) {
    text += fmt::format(line, name, value);
  };
  const auto number = [](double value) { return fmt::format("{:.12g}", value); };
  set("lpp1", std::to_string(-madgraph_lpp(metadata)));
  set("lpp2", std::to_string(madgraph_lpp(metadata)));
  set("pdlabel", label);
  if (metadata.energy.plus > 0) {
    const std::string mu = number(machine_sqrt_s(metadata));
    set("ebeam1", number(metadata.energy.plus));
    set("ebeam2", number(metadata.energy.minus));
    set("fixed_fac_scale", "True");
    set(card == MadgraphCard::lo ? "dsqrt_q2fact1" : "muf_ref_fixed", mu);
    if (card == MadgraphCard::lo) set("dsqrt_q2fact2", mu);
  }
  // With a density of leptons, the scale weights of NLO events are all 0.
  if (card == MadgraphCard::nlo) set("reweight_scale", "False");
  if (card == MadgraphCard::lo && is_polarised(metadata)) {
    set("polbeam1", number(100 * metadata.polarisation.plus));
    set("polbeam2", number(100 * metadata.polarisation.minus));
  }
  return text;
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
