#include "tools/plugins/emela/run.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "libgrid/internal/text.hpp"
#include "tools/plugins/emela/commons.hpp"
#include "tools/plugins/emela/partition.hpp"

namespace beamgrid::emela {
namespace {

// The path to MadGraph's process folder, two or three folders above a job. Empty outside MadGraph.
std::string process_folder() {
  for (const char* up : {"../../", "../../../"}) {
    std::error_code absent;
    if (&to_collider_ != nullptr &&
        std::filesystem::exists(std::string(up) + "Cards/param_card.dat", absent))
      return up;
  }
  return "";
}

// MadGraph takes G_F for an input of the model if the block SMINPUTS has a second entry.
bool model_takes_fermi_constant(const std::string& folder) {
  std::ifstream card(folder + "Cards/param_card.dat");
  bool inside = false;
  for (std::string line; std::getline(card, line);) {
    std::transform(line.begin(), line.end(), line.begin(),
                   [](unsigned char c) { return std::tolower(c); });
    std::string first;
    std::string second;
    std::istringstream(line) >> first >> second;
    if (first == "block" || first == "decay") inside = second == "sminputs";
    if (inside && first == "2") return true;
  }
  return false;
}

void check_beams(const Set& set) {
  const auto& [ebeam, xbk, q2fact, lpp] = to_collider_;
  const int code = set.grid.metadata().lepton == pdg::muon ? 4 : 3;
  if (std::abs(lpp[0]) != code || lpp[1] != -lpp[0]) {
    throw ArgumentError("the grid needs lpp1 = -" + std::to_string(code) + " and lpp2 = " +
                        std::to_string(code) + ", or the reverse, as in its launch files");
  }
  if (code == 4 && !is_mended()) {
    throw ArgumentError("this version of MadGraph gives muon beams no density at NLO. " +
                        set.value("beamgrid_advice_version"));
  }
  const std::size_t plus = lpp[0] < 0 ? 0 : 1;
  const PerBeam<double> needed{std::stod(set.value("beamgrid_energy_plus")),
                               std::stod(set.value("beamgrid_energy_minus"))};
  if (needed.plus == 0 || (std::abs(ebeam[plus] / needed.plus - 1) <= 1e-5 &&
                           std::abs(ebeam[1 - plus] / needed.minus - 1) <= 1e-5))
    return;
  throw ArgumentError("the run card has ebeam = " + to_text(ebeam[plus]) +
                      " for the positive lepton and " + to_text(ebeam[1 - plus]) +
                      " for the negative, but the grid needs " + to_text(needed.plus) + " and " +
                      to_text(needed.minus) + ", as in the launch files. " +
                      set.value("beamgrid_advice_energy"));
}

Set find_set(const std::string& name_or_index, const std::string& folder) {
  namespace fs = std::filesystem;
  const char* variable = std::getenv("LHAPDF_DATA_PATH");
  std::istringstream path(folder + ':' + (variable == nullptr ? "" : variable));
  for (std::string parent; std::getline(path, parent, ':');) {
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(parent, absent)) {
      const fs::path& set = entry.path();
      std::map<std::string, std::string> info;
      std::ifstream file(set / (set.filename().string() + ".info"));
      for (std::string line; std::getline(file, line);) {
        if (const std::size_t colon = line.find(": "); colon != std::string::npos)
          info[line.substr(0, colon)] = line.substr(colon + 2);
      }
      const bool named = set.filename() == name_or_index || info["SetIndex"] == name_or_index;
      if (named && fs::exists(set / "grid.h5", absent)) return {Grid::open(set / "grid.h5"), info};
    }
  }
  throw NotFoundError(
      "there is no set " + name_or_index + " of `beamgrid export` in " + path.str() +
      ". Set lhaid as in its launch.txt, or add its folder data to LHAPDF_DATA_PATH");
}

void check_run(const Set& set, bool with_beamstrahlung) {
  const bool lost_spectrum = with_beamstrahlung == set.value("beamspectrum_type").empty();
  if (&to_collider_ == nullptr || &to_pdf_ == nullptr) return;
  check_beams(set);
  if (lost_spectrum || std::to_string(to_pdf_.pdfscheme) != set.value("beamgrid_pdfscheme")) {
    throw ArgumentError(
        "MadGraph has lost the set's scheme or its beamstrahlung, as it can in a second launch. "
        "Delete Source/run_card.inc in the process folder, and launch again");
  }
  const std::string folder = process_folder();
  if (folder.empty()) return;
  // The export gives advice only for a model that the grid's scheme does not suit.
  const std::string advice = set.value(
      model_takes_fermi_constant(folder) ? "beamgrid_advice_gmu" : "beamgrid_advice_alpha");
  if (!advice.empty()) throw ArgumentError(advice);
}

std::optional<Set> chosen;

}  // namespace

const Set& choose_set(const std::string& name_or_index, const std::string& folder,
                      bool with_beamstrahlung) {
  check_run(chosen.emplace(find_set(name_or_index, folder)), with_beamstrahlung);
  return chosen_set();
}

const Set& chosen_set() {
  if (chosen) return *chosen;
  throw ArgumentError("a density is asked for before a set is chosen");
}

std::optional<Beam> first_beam() {
  if (&to_collider_ == nullptr || std::abs(to_collider_.lpp[0]) < 3) return std::nullopt;
  return to_collider_.lpp[0] < 0 ? Beam::plus : Beam::minus;
}

bool is_mended() {
  return &beamgrid_mends_ != nullptr;
}

// Unmended, MadGraph gives half of its points to an s-channel resonance, and there it projects a
// real emission onto other x, while 1-x stays that of the Born point. Near x = 1 the true 1-x is
// then lost, and a density can't be given. That matters where the resonance lies inside the cuts.
void check_projected_point() {
  if (&to_collider_ == nullptr || &ctau_lower_bound_ == nullptr) return;
  if (is_mended()) {
    throw ArgumentError(
        "MadGraph asks for a density at an x without its 1-x, as when it reweights stored events. "
        "Set reweight_scale = False");
  }
  constexpr double above_the_z = 110;
  if (4 * to_collider_.ebeam[0] * to_collider_.ebeam[1] * ctau_lower_bound_.hard >=
      above_the_z * above_the_z)
    return;
  throw ArgumentError(
      "with the Z inside the cuts, MadGraph's real emission passes an x without its 1-x, and the "
      "result is wrong by tens of per cent. Cut the mass of the final state above 110 GeV, as with "
      "`set mll_sf 150`. " +
      chosen_set().value("beamgrid_advice_version"));
}

bool emits_from_beam() {
  return cnbody_ == 0 && fks_indices_.emitter <= 2;
}

void check_emitted_lepton() {
  const bool emits_lepton = cparticle_types_.colour[0] == 1 && cparticle_types_.charge[0] != 0;
  if (!emits_from_beam() || !emits_lepton || to_afromee_ == 0) return;
  static const std::string twice = emission_counted_twice(process_folder() + "SubProcesses",
                                                          chosen_set().grid.metadata().lepton);
  if (!twice.empty()) {
    throw ArgumentError("MadGraph counts the real emission with the PDG codes " + twice +
                        " twice, since its Born terms come from separate commands. In place of "
                        "`add process`, give them all in one `generate`, as with `define ep = e+ "
                        "a`, `define em = e- a` and `generate ep em > ...`");
  }
  if (to_new_auto_cuts_.ptl <= 0 && to_new_auto_cuts_.etal <= 0) return;
  throw ArgumentError(
      "MadGraph applies ptl and etal also to a lepton that goes down the beam pipe, and so loses "
      "the collinear term of the photons. Set photons_from_lepton False, or set ptl 0 and etal -1, "
      "and cut on your own leptons in a dummy_cuts of custom_fcts");
}

bool samples_a_resonance() {
  return &to_ee_generatebw_ != nullptr && to_ee_generatebw_ != 0;
}

void stop(const std::string& cause) {
  std::fprintf(stderr, "%s\n", cause.c_str());
  if (const std::string folder = process_folder(); !folder.empty())
    std::ofstream(folder + "error") << cause << '\n';
  std::exit(2);
}

}  // namespace beamgrid::emela
