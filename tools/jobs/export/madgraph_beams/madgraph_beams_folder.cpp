#include "tools/jobs/export/madgraph_beams/madgraph_beams_folder.hpp"

#include <fmt/format.h>

#include "beamgrid/sampling.hpp"
#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/madgraph_beams/madgraph_beams.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {
namespace {

// At leading order MadGraph takes a negative weight for 0.
void refuse_negative_luminosity(const Grid& grid, PerBeam<int> partons, Scale scale) {
  const Mapping mapping(grid, scale, partons);
  Uniform uniform(1);
  double negative = 0;
  double all = 0;
  for (int k = 0; k < 100'000; ++k) {
    const double weight = mapping.adapted(uniform.take<3>(), grid.metadata().x_min).weight;
    negative -= std::min(weight, 0.0);
    all += std::fabs(weight);
  }
  if (negative <= 1e-4 * all) return;
  throw ArgumentError(
      fmt::format("can't export to madgraph-beams: {:.2g}% of this luminosity is negative, which "
                  "MadGraph drops at leading order. Use a grid at LL, or {} for an NLO run",
                  100 * negative / all, spell::setting("format", "emela")));
}

}  // namespace

void to_madgraph_beams(const Grid& grid, const ExportRequest& request, ExportReport& report) {
  const Metadata& metadata = grid.metadata();
  const std::optional<double> mu = nominal_sqrt_s(metadata);
  if (!mu) {
    throw ArgumentError(
        "can't export to madgraph-beams: the scale is sqrt(s), and the grid gives no energy. Use "
        "the grid of " +
        spell::job("build " + metadata.name, {{"set", "beams.energy=E"}}));
  }
  check_scale(metadata, *mu);
  const Scale scale = Scale::from_mu(*mu);
  const PerBeam<int> partons =
      held_partons(detail::Access::data(grid),
                   parse_partons(request.partons.value_or("lepton,lepton"), metadata));
  for (const std::string& warning :
       {partons_warning(partons, metadata), missing_photons(metadata, partons)}) {
    if (!warning.empty()) report.warnings.push_back(warning);
  }
  refuse_negative_luminosity(grid, partons, scale);
  const std::string path = path_for_madgraph(std::filesystem::path(request.folder) / "beams.f");

  std::string launch = fmt::format(
      "set lpp1 9\nset lpp2 9\nset pdlabel none\nset ebeam1 {0:.12g}\nset ebeam2 {1:.12g}\nset "
      "fixed_fac_scale True\n"
      "set dsqrt_q2fact1 {2:.12g}\nset dsqrt_q2fact2 {2:.12g}\nset use_syst False\nset custom_fcts "
      "{3}\n",
      metadata.energy.plus, metadata.energy.minus, *mu, path);
  for (const Beam beam : both_beams) {
    const bool lepton = partons[beam] == beam_lepton(beam, metadata.lepton);
    if (is_polarised(metadata)) {
      launch += fmt::format("set polbeam{} {:.12g}\n", beam == Beam::plus ? 1 : 2,
                            lepton ? 100 * metadata.polarisation[beam] : 0);
    }
    if (lepton || metadata.polarisation[beam] == 0) continue;
    report.warnings.push_back(
        fmt::format("beam {} is polarised, and its parton {} is taken to be unpolarised",
                    beam_sign(beam), partons[beam]));
  }
  const std::string source = madgraph_beams_source(grid, partons, scale, request.options);
  OutputFolder folder(request.folder, request.inputs);
  folder.write("beams.f", source);
  folder.write("launch.txt", launch);
  folder.commit();
  report.summary = fmt::format(
      "Wrote {}, for a process of the partons {} and {}, in this order. After `launch`, give "
      "MadGraph the commands in launch.txt:\n{}",
      request.folder, partons.plus, partons.minus, launch);
}

}  // namespace beamgrid
