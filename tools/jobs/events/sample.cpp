#include "tools/jobs/events/sample.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "formats/card/isr_parameters.hpp"
#include "formats/events/event_lines.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/access.hpp"
#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/quantiles.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/uniform.hpp"

namespace beamgrid {
namespace {

/// Draws y from the beam spectrum and z from |Γ|. With the sign of Γ as the event's weight, x = yz
/// follows the grid's luminosity. Like the grid, it leaves out events whose x, before the energy
/// spread, is below x_min.
class EventSource {
 public:
  /// A grid without ISR takes any scale.
  EventSource(const Grid& grid, Scale scale, PerBeam<int> partons) : x_min_(grid.metadata().x_min) {
    const GridData& data = detail::Access::data(grid);
    // This refuses a scale outside the grid.
    if (data.metadata.has_isr) grid.value(0, Beam::plus, partons.plus, Fraction::from_x(1), scale);
    const std::vector<Origin> plus = origins_of(data, Beam::plus, partons.plus, scale);
    const std::vector<Origin> minus = origins_of(data, Beam::minus, partons.minus, scale);
    for (const Origin& one : plus) {
      for (const Origin& two : minus) add_pair(grid, {one, two});
    }
    if (pairs_.empty()) {
      throw FileError(about(data.metadata) + "it lacks the bare ISR density");
    }
  }

  PartonEvent draw(Uniform& uniform) const {
    for (int k = 0; k < 100000; ++k) {
      if (const std::optional<PartonEvent> event = attempt(uniform)) return *event;
    }
    throw RangeError("nearly all of the luminosity lies below the grid's x_min");
  }

 private:
  struct Isr {
    sampling::Curve gamma;
    sampling::Quantiles quantiles;
  };

  /// One origin of a parton: the particle that leaves beam dynamics radiates it with the density
  /// `isr` or, where `isr` is null, is the parton itself. `share` is the integral of that density.
  struct Origin {
    int particle = 0;
    std::shared_ptr<const Isr> isr;
    double share = 0;
  };
  /// The components in which the same two particles leave beam dynamics, with an origin for each
  /// parton.
  struct ParticlePair {
    BeamSpectrum spectrum;
    PerBeam<Origin> origins;
    /// The sum of ∫|luminosity| over this pair and those before it in `pairs_`.
    double up_to;
  };

  static std::vector<Origin> origins_of(const GridData& data, Beam beam, int parton, Scale scale) {
    std::vector<Origin> origins;
    for (const int particle : {beam_lepton(beam, data.metadata.lepton), pdg::photon}) {
      const bool photon = particle == pdg::photon;
      if (const TableRef table =
              data.table(beam, parton, photon ? Kind::isr_in_photon : Kind::isr)) {
        const sampling::Curve gamma(data, table, scale);
        const auto size = [&](double q) { return std::fabs(gamma.per_q(q)); };
        const auto isr =
            std::make_shared<const Isr>(Isr{gamma, sampling::Quantiles(size, gamma.segments())});
        origins.push_back({particle, isr, isr->quantiles.integral()});
      }
      if (parton != particle || (!photon && data.metadata.has_isr)) continue;
      const TableRef kept = data.table(beam, parton, Kind::photon_kept);
      origins.push_back(
          {particle, nullptr,
           kept ? evaluate_plain(data, kept, Fraction::from_x(1), scale).phi_bar : 1});
    }
    return origins;
  }

  void add_pair(const Grid& grid, const PerBeam<Origin>& origins) {
    const PerBeam<int> particles{origins.plus.particle, origins.minus.particle};
    double luminosity = 0;
    for (const Component& component : grid.metadata().components) {
      if (component.particle.plus == particles.plus &&
          component.particle.minus == particles.minus) {
        luminosity += component.weight;
      }
    }
    if (luminosity == 0) return;
    const double before = pairs_.empty() ? 0 : pairs_.back().up_to;
    pairs_.push_back({BeamSpectrum(grid, particles), origins,
                      before + luminosity * origins.plus.share * origins.minus.share});
  }

  std::optional<PartonEvent> attempt(Uniform& uniform) const {
    const double share = uniform() * pairs_.back().up_to;
    const ParticlePair& pair =
        *std::find_if(pairs_.begin(), pairs_.end() - 1,
                      [&](const ParticlePair& next) { return share < next.up_to; });
    PartonEvent event;
    event.beams = pair.spectrum.draw(uniform.take<5>());
    for (const Beam beam : both_beams) {
      if (const Isr* isr = pair.origins[beam].isr.get()) {
        event.z[beam] = sampling::from_q(isr->quantiles(uniform()));
        if (isr->gamma.table(event.z[beam]) < 0) event.sign = -event.sign;
      }
      if (event.x(beam).x() < x_min_ * event.beams.spread[beam]) return std::nullopt;
    }
    return event;
  }

  double x_min_;
  std::vector<ParticlePair> pairs_;
};

/// Turns events whose ISR was drawn at the grid's lowest scale μ0 into events with ISR at their own
/// mass M, by keeping each in proportion to Π Γ(z, M)/Γ(z, μ0). Γ is most singular at μ0, so that
/// ratio is bounded.
class MassScaleFilter {
 public:
  /// `full_mass` is √ŝ at x+ = x- = 1, in GeV.
  MassScaleFilter(const Grid& grid, PerBeam<int> partons, double full_mass)
      : grid_(grid), full_mass_(full_mass) {
    const Metadata& metadata = grid.metadata();
    check_scale(metadata, full_mass);
    for (const Beam beam : both_beams) {
      tables_[beam] = detail::Access::data(grid).table(beam, partons[beam], Kind::isr);
      // The ratio is smooth, and rises with the scale wherever it is large. The margin covers the
      // steps of this scan, and the spread.
      const Scale top = scale_at(1.1 * full_mass);
      double largest = 1;
      for (int k = 0; tables_[beam] && k <= 200; ++k) {
        const double t = 0.5 * std::pow(2 * metadata.x_min, k / 200.0);
        for (const Fraction z : {Fraction::from_x(t), Fraction::from_omx(t)})
          largest = std::max(largest, ratio(beam, z, top));
      }
      bound_ *= 1.02 * largest;
    }
  }

  bool keeps(const PartonEvent& event, Uniform& uniform) const {
    const Scale scale =
        scale_at(full_mass_ * std::sqrt(event.x(Beam::plus).x() * event.x(Beam::minus).x()));
    double product = 1;
    for (const Beam beam : both_beams) {
      const bool lepton =
          grid_.metadata().components[event.beams.component].particle[beam] != pdg::photon;
      if (lepton) product *= ratio(beam, event.z[beam], scale);
    }
    return bound_ * uniform() < product;
  }

 private:
  Scale scale_at(double mass) const {
    const Metadata& metadata = grid_.metadata();
    return Scale::from_mu2(std::clamp(mass * mass, metadata.mu2_min, metadata.mu2_max));
  }

  double ratio(Beam beam, Fraction z, Scale scale) const {
    const GridData& data = detail::Access::data(grid_);
    const Value at_mass = evaluate_plain(data, tables_[beam], z, scale);
    const Value lowest = evaluate_plain(data, tables_[beam], z, scale_at(0));
    return at_mass.phi_bar / lowest.phi_bar *
           std::pow(z.omx(), lowest.kappa_bar - at_mass.kappa_bar);
  }

  Grid grid_;
  double full_mass_;
  PerBeam<TableRef> tables_;
  double bound_ = 1;
};

/// Draws the helicities of an event's partons. A beam of polarisation P has the density
/// (Γ + h P ΔΓ)/2 of partons with helicity h. Beamstrahlung does not change P, so h depends on the
/// event's z alone.
class HelicitySource {
 public:
  /// The arguments must have passed check_polarisation().
  HelicitySource(const Grid& grid, Scale scale, PerBeam<int> partons, PerBeam<double> polarisation)
      : polarisation_(polarisation) {
    const GridData& data = detail::Access::data(grid);
    for (const Beam beam : both_beams) {
      const TableRef delta = data.table(beam, partons[beam], Kind::isr_helicity);
      if (!delta) continue;
      transfer_[beam] =
          Transfer{{data, data.table(beam, partons[beam], Kind::isr), scale}, {data, delta, scale}};
    }
  }

  Helicities draw(const PartonEvent& event, Uniform& uniform) const {
    Helicities result{{}, polarisation_};
    for (const Beam beam : both_beams) {
      double mean = polarisation_[beam];
      // Γ and ΔΓ have the same power of 1-z. Where Γ is 0, the mean is NaN, and no event lies
      // there.
      if (const std::optional<Transfer>& tables = transfer_[beam]) {
        mean *= tables->delta_gamma.table(event.z[beam]) / tables->gamma.table(event.z[beam]);
      }
      result.helicity[beam] = 2 * uniform() - 1 < mean ? 1 : -1;
    }
    return result;
  }

 private:
  struct Transfer {
    sampling::Curve gamma;
    sampling::Curve delta_gamma;
  };

  PerBeam<double> polarisation_;
  /// Empty where the lepton keeps its helicity, so that ΔΓ = Γ.
  PerBeam<std::optional<Transfer>> transfer_;
};

// The fractions of a folded grid refer to the raised beam energies, and not to the machine's.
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
  const BeamSpectrum spectrum(grid, options.partons);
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

Scale scale_of_sample(const Metadata& grid, const SampleOptions& options) {
  if (!grid.has_isr) {
    if (options.mu) {
      warn(fmt::format("{}with model = \"none\", {} has no effect", about(grid),
                       spell::parameter("mu")));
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
  const bool at_mass = scale_is_mass(metadata) && !options.mu;
  const Scale scale =
      at_mass ? Scale::from_mu2(metadata.mu2_min) : scale_of_sample(metadata, options);
  const PerBeam<int> partons = held_partons(detail::Access::data(grid), options.partons);
  const EventSource source(grid, scale, partons);
  std::optional<MassScaleFilter> filter;
  if (at_mass) {
    filter.emplace(grid, partons,
                   chosen_sqrt_s(metadata, options.sqrt_s) * std::exp(folding_shift(metadata) / 2));
  } else if (scale_is_mass(metadata)) {
    warn(fmt::format("the radiator is right only at each collision's mass, which {} replaces",
                     spell::parameter("mu")));
  }
  warn(partons_warning(partons, metadata));
  // ISR takes about 1e-4 of the leptons below this x.
  constexpr double harmless_x_min = 1e-3;
  if (metadata.x_min > harmless_x_min) {
    warn(fmt::format("{}events with x below its x_min = {:g} are left out", about(metadata),
                     metadata.x_min));
  }
  note_unit_of_fractions(metadata, options.sqrt_s, sample);

  const PerBeam<double> P = chosen_polarisation(metadata, options.polarisation);
  warn(check_polarisation(metadata, partons, P));
  std::optional<HelicitySource> helicities;
  if (P.plus != 0 || P.minus != 0 || metadata.has_helicity) {
    helicities.emplace(grid, scale, partons, P);
  }
  if (helicities || options.polarisation.plus || options.polarisation.minus) {
    sample.notes.push_back(fmt::format("polarisation: P- = {:g}, P+ = {:g}", P.minus, P.plus));
  }
  sample.header = csv_header(helicities.has_value());
  // The helicities use a separate random stream, so that a seed gives the same energies at any
  // polarisation.
  sample.append = [=, uniform = Uniform(options.seed),
                   own = Uniform(~options.seed)](std::string& text) mutable {
    PartonEvent event = source.draw(uniform);
    while (filter && !filter->keeps(event, uniform)) event = source.draw(uniform);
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
  if (options.sqrt_s) warn(energy_warning(grid.metadata(), *options.sqrt_s));
  return sample;
}

}  // namespace beamgrid
