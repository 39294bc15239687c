#include "tools/jobs/events/sample.hpp"

#include <fmt/format.h>

#include "formats/text/spell.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/jobs/events/events.hpp"
#include "tools/jobs/events/helicities.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

// In a folded grid, a fraction is not one of the energy that people know the machine by.
void note_unit_of_fractions(const Metadata& grid, std::optional<double> sqrt_s,
                            EventSample& sample) {
  if (!grid.folded) return;
  const PerBeam<double> energy = beam_energies(grid, sqrt_s);
  sample.notes.push_back(
      fmt::format("the spread is folded into this grid, so its fractions are of {:.12g} GeV (beam "
                  "-) and {:.12g} GeV (beam +)",
                  energy.minus, energy.plus));
}

EventSample sample_of_beams(const Grid& grid, const SampleOptions& options) {
  EventSample sample;
  const BeamSpectrum spectrum(grid, parse_partons(options.partons, grid.metadata()));
  PerBeam<double> unit{1, 1};
  if (options.kind == SampleOptions::Kind::beam_fractions) {
    note_unit_of_fractions(grid.metadata(), options.sqrt_s, sample);
  } else {
    unit = beam_energies(grid.metadata(), options.sqrt_s);
  }
  sample.append = [=, uniform = Uniform(options.seed)](std::string& text) mutable {
    append_beams_line(text, spectrum.draw(uniform.take<5>()), unit);
  };
  return sample;
}

Scale scale_of_sample(const Metadata& grid, const SampleOptions& options, EventSample& sample) {
  if (!grid.has_isr) {
    if (options.mu) {
      sample.warnings.push_back(fmt::format("{}with model = \"none\", {} has no effect",
                                            about(grid), spell::parameter("mu")));
    }
    return Scale::from_mu2(grid.mu2_min);
  }
  std::optional<double> mu = options.mu ? options.mu : options.sqrt_s;
  if (!mu) mu = nominal_sqrt_s(grid);
  if (mu) return Scale::from_mu(*mu);
  throw ArgumentError(fmt::format("grid {} gives no beam energy for the scale: give {} or {}",
                                  grid.name, spell::parameter("sqrt_s"), spell::parameter("mu")));
}

EventSample sample_of_partons(const Grid& grid, const SampleOptions& options) {
  EventSample sample;
  const Metadata& metadata = grid.metadata();
  const Scale scale = scale_of_sample(metadata, options, sample);
  const PerBeam<int> partons = parse_partons(options.partons, metadata);
  const EventSource source(grid, scale, partons);
  sample.warnings.push_back(partons_warning(partons, metadata));
  sample.warnings.push_back(x_min_warning(metadata));
  note_unit_of_fractions(metadata, options.sqrt_s, sample);

  const PerBeam<double> P = chosen_polarisation(metadata, options.polarisation);
  sample.warnings.push_back(check_polarisation(metadata, partons, P));
  std::optional<HelicitySource> helicities;
  if (P.plus != 0 || P.minus != 0 || metadata.has_helicity) {
    helicities.emplace(grid, scale, partons, P);
  }
  if (helicities || options.polarisation.plus || options.polarisation.minus) {
    sample.notes.push_back(fmt::format("polarisation: P- = {:g}, P+ = {:g}", P.minus, P.plus));
  }
  sample.header = csv_header(helicities.has_value());
  // Helicities have random numbers of their own, so a seed's energies don't depend on them.
  sample.append = [=, uniform = Uniform(options.seed),
                   own = Uniform(~options.seed)](std::string& text) mutable {
    const PartonEvent event = source.draw(uniform);
    append_csv_line(text, event,
                    helicities ? std::optional(helicities->draw(event, own)) : std::nullopt);
  };
  return sample;
}

}  // namespace

EventSample start_sample(const Grid& grid, const SampleOptions& options) {
  EventSample sample = options.kind == SampleOptions::Kind::partons
                           ? sample_of_partons(grid, options)
                           : sample_of_beams(grid, options);
  if (options.sqrt_s) sample.warnings.push_back(energy_warning(grid.metadata(), *options.sqrt_s));
  std::erase(sample.warnings, "");
  return sample;
}

}  // namespace beamgrid
