#include "tools/jobs/events/generator_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/grid.hpp"
#include "formats/card/card.hpp"
#include "formats/text/fields.hpp"
#include "formats/text/spell.hpp"
#include "formats/text/warnings.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/events/blur.hpp"
#include "tools/physics/luminosity/collision.hpp"

namespace beamgrid {
namespace {

// Whether the events came through MadGraph's hook for beams. <init> then names the process's
// partons, or 9, in place of the beams' leptons.
bool through_hook(const LheReader& reader) {
  return reader.setting("lpp1") == "9";
}

// The first of these settings that the run card has as a number.
std::optional<double> run_card_number(const LheReader& reader,
                                      std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const auto value = parse_number(reader.setting(name).value_or(""))) return value;
  }
  return std::nullopt;
}

bool run_card_switch(const LheReader& reader, const char* name) {
  const std::string_view value = reader.setting(name).value_or("");
  return value.starts_with('t') || value.starts_with(".t");
}

LheBeams beams_in_order(const LheReader& reader, Beam forward) {
  LheBeams beams{forward, {}};
  beams.energy[forward] = reader.beams()[0].energy;
  beams.energy[other(forward)] = reader.beams()[1].energy;
  return beams;
}

bool same_energies(PerBeam<double> a, PerBeam<double> b) {
  return std::abs(a.plus / b.plus - 1) <= energy_slack &&
         std::abs(a.minus / b.minus - 1) <= energy_slack;
}

// The charges of the leptons tell which beam runs along +z: those in <init>, or else those of the
// first event. Two photons have none, so their beams are told by their energies, if these differ.
Beam forward_beam(const Metadata& grid, const LheReader& reader, const LheEvent& first) {
  // A neutrino or a W counts for the beam that is by far the richer in it.
  const auto charge = [&](int id) {
    constexpr int w_plus = 24;
    if (std::abs(id) == w_plus) return id > 0 ? 1 : -1;
    return std::abs(id) == grid.lepton || std::abs(id) == grid.lepton + 1 ? (id < 0 ? 1 : -1) : 0;
  };
  int charge_forward = charge(reader.beams()[0].id) - charge(reader.beams()[1].id);
  if (charge_forward == 0) {
    for (const LheParticle& particle : first.particles) {
      if (particle.status == -1) charge_forward += (particle.pz > 0 ? 1 : -1) * charge(particle.id);
    }
  }
  if (charge_forward != 0) return charge_forward > 0 ? Beam::plus : Beam::minus;
  const auto fits = [&](Beam forward) {
    return same_energies(beams_in_order(reader, forward).energy, grid.energy);
  };
  return fits(Beam::minus) && !fits(Beam::plus) ? Beam::minus : Beam::plus;
}

void check_beam_particles(const Metadata& grid, const LheReader& reader) {
  const auto& [first, second] = reader.beams();
  const auto known = [&](int id) { return std::abs(id) == grid.lepton || id == pdg::photon; };
  if (through_hook(reader) ||
      (known(first.id) && known(second.id) && (first.id != second.id || first.id == pdg::photon)))
    return;
  throw FileError(fmt::format("{} has the beams {} and {}, but grid {} has {} and {}",
                              reader.name(), first.id, second.id, grid.name, -grid.lepton,
                              grid.lepton));
}

// MadGraph takes a grid's photons only through its hook for beams, or in the place of eMELA or
// LHAPDF. On any other route, an incoming photon comes from a density of MadGraph's own.
void check_density(const Metadata& grid, const LheReader& reader, const LheEvent& first) {
  if (reader.setting("lpp1") == "0" || reader.setting("lpp2") == "0")
    throw FileError(reader.name() + " was made without a density: its run card has lpp = 0");
  if (through_hook(reader)) return;
  const bool photon = std::ranges::any_of(first.particles, [](const LheParticle& particle) {
    return particle.status == -1 && particle.id == pdg::photon;
  });
  const std::vector<std::string> grids = available_grids();
  for (const char* key : {"pdlabel", "pdlabel1", "pdlabel2"}) {
    const std::string label(reader.setting(key).value_or("none"));
    if (label == "none" || label == "mixed" || label == "emela" || label == "lhapdf") continue;
    if (photon || label == "iww" || label == "eva") {
      throw FileError(fmt::format(
          "{} was made with {} = {}, so its incoming particles come from MadGraph's own density, "
          "and not from grid {}. For the photons of a grid, use {}",
          reader.name(), key, label, grid.name,
          spell::job("export", {{"format", "madgraph-beams"}, {"partons", "photon,photon"}})));
    }
    if (label == grid.name || std::ranges::find(grids, label) == grids.end()) continue;
    warn(fmt::format(
        "the events were made with pdlabel = {}, which names another grid than {}. y is right only "
        "with the grid that made them",
        label, grid.name));
  }
}

}  // namespace

GeneratorRun::GeneratorRun(const Metadata& grid, const LheReader& reader, const LheEvent& first,
                           bool any_energy)
    : beams_(beams_in_order(reader, forward_beam(grid, reader, first))) {
  check_beam_particles(grid, reader);
  check_density(grid, reader, first);
  if (!any_energy && needs_its_energy(grid) && !same_energies(beams_.energy, grid.energy)) {
    throw FileError(fmt::format(
        "{} has beams of {} GeV (positive lepton) and {} GeV, but grid {} has {:.12g} and {:.12g} "
        "GeV. Name the grid that made the events, which may be a folded one, or pass {}",
        reader.name(), beams_.energy.plus, beams_.energy.minus, grid.name, grid.energy.plus,
        grid.energy.minus, spell::setting("any_energy")));
  }
  if (has_spread(grid)) {
    warn(
        "the grid's energy spread is in neither its densities nor y. To have it, make the events "
        "with the grid of " +
        spell::job("build", {{"fold_spread"}}));
  }
  // An energy such as 126.52 is exact. One that fills the digits of <init> has been rounded.
  constexpr int filled = 6;
  for (const LheBeam& beam : reader.beams()) {
    if (beam.digits >= filled) energy_error_ = std::max(energy_error_, rounding_error(beam.digits));
  }
  for (const Beam beam : both_beams) {
    const auto percent =
        run_card_number(reader, {beams_.side(beam) == 0 ? "polbeam1" : "polbeam2"});
    polarisation_[beam] = percent ? *percent / 100 : grid.polarisation[beam];
  }
  read_scale(reader);
}

void GeneratorRun::read_scale(const LheReader& reader) {
  // The hook puts its own scale into SCALUP, whatever the run card says.
  if (through_hook(reader)) return;
  const bool fixed =
      run_card_switch(reader, "fixed_fac_scale") ||
      (run_card_switch(reader, "fixed_fac_scale1") && run_card_switch(reader, "fixed_fac_scale2"));
  // Only the run card of an NLO run has these keys.
  const auto reference = run_card_number(reader, {"muf_ref_fixed", "muf1_ref_fixed"});
  if (!reference) {
    const auto first = run_card_number(reader, {"dsqrt_q2fact1"});
    const auto second = run_card_number(reader, {"dsqrt_q2fact2"});
    if (fixed && first && second) fixed_scale_ = std::sqrt(*first * *second);
    return;
  }
  const double factor = run_card_number(reader, {"muf_over_ref", "muf1_over_ref"}).value_or(1);
  const double choice = run_card_number(reader, {"dynamical_scale_choice"}).value_or(-1);
  if (fixed) {
    fixed_scale_ = factor * *reference;
  } else if (choice == 4) {
    scale_per_mass_ = factor;
  } else if (choice == -1 || choice == 2 || choice == 3) {
    scale_per_transverse_mass_ = choice == 2 ? factor : factor / 2;
  } else {
    warn(
        fmt::format("the factorisation scale of dynamical_scale_choice = {} can't be told from the "
                    "file. Unless "
                    "an event states it, the shower's scale SCALUP is taken in its place",
                    choice));
  }
}

double GeneratorRun::scale_of(const LheEvent& event, double mass) const {
  if (const auto& [first, second] = event.densities; first && second)
    return std::sqrt(first->mu * second->mu);
  if (event.factorisation_scale) return *event.factorisation_scale;
  if (fixed_scale_) return *fixed_scale_;
  if (scale_per_mass_ > 0) return scale_per_mass_ * mass;
  if (scale_per_transverse_mass_ > 0) {
    double sum = 0;
    for (const LheParticle& particle : event.particles) {
      if (particle.status == 1) sum += std::hypot(particle.px, particle.py, particle.mass);
    }
    return scale_per_transverse_mass_ * sum;
  }
  return event.scale > 0 ? event.scale : 2 * std::sqrt(beams_.energy.plus * beams_.energy.minus);
}

bool made_with_folded(const Metadata& grid, const LheReader& reader) {
  if (!has_spread(grid) || grid.spread_correlation != 0) return false;
  PerBeam<double> raised;
  for (const Beam beam : both_beams)
    raised[beam] = grid.energy[beam] * folding_factor(grid.spread[beam]);
  return std::ranges::any_of(both_beams, [&](Beam forward) {
    const PerBeam<double> energy = beams_in_order(reader, forward).energy;
    return same_energies(energy, raised) && !same_energies(energy, grid.energy);
  });
}

}  // namespace beamgrid
