// Mends of MadGraph's NLO code for lepton beams. For the versions that were tested, the export's
// link flags send the calls of four of its routines here, with the linker's --wrap. MadGraph stays
// unedited.
//
// - Points. MadGraph draws 1-x = r^25, which misses a folded peak. Half of the points of a resonant
//   channel take another map, whose real emission moves x and keeps the old 1-x. So x+ and x- are
//   drawn here, and MadGraph is handed the numbers from which its plain map makes just those.
// - The collinear counterterm of the initial state gets its channel's weight only where the Born
//   point passes the cuts. That spoils any upper cut on a mass.
// - The frame of the cuts leaves out the boost of unequal beams.
// - Only electron beams are given densities.
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "libgrid/internal/grid_data.hpp"
#include "tools/plugins/emela/collision_map.hpp"
#include "tools/plugins/emela/commons.hpp"
#include "tools/plugins/emela/run.hpp"

// NOLINTBEGIN(readability-identifier-naming, bugprone-reserved-identifier)
#pragma GCC visibility push(default)
extern "C" {
// The linker wraps only the calls within MadGraph, so these names reach its own routines.
[[gnu::weak]] void generate_momenta_(const int* dimensions, const int* channel, double* weight,
                                     double* numbers, double* momenta);
[[gnu::weak]] void include_multichannel_enhance_(const int* mode);
[[gnu::weak]] void compute_collinear_counter_term_(const double* replace_mc_subtraction);
[[gnu::weak]] double pdg2pdf_(const int* lpp, const int* parton, const int* beam, double* x,
                              const double* mu);
[[gnu::weak]] double get_ee_expo_();
}
#pragma GCC visibility pop

namespace beamgrid::emela {
namespace {

/// MadGraph's random numbers. The last five are for the two x, the emission's energy and its
/// angles.
using Numbers = std::array<double, 99>;

/// One Born diagram in one FKS sector.
struct Sector {
  double tau_min;
  /// The resonance, if MadGraph keeps half of its first number for one.
  Peak resonance;
  CollisionMap map;
};

/// MadGraph's `nexternal`, which counts the emitted particle too.
std::size_t particles = 0;

const sampling::AdaptedTable& luminosity_table(double s) {
  static const sampling::AdaptedTable table = [&] {
    const Grid& grid = chosen_set().grid;
    const Metadata& metadata = grid.metadata();
    const bool has_leptons = std::ranges::any_of(metadata.components, [](const Component& c) {
      return c.particle.plus != pdg::photon && c.particle.minus != pdg::photon;
    });
    return sampling::adapted_table(
        grid, Scale::from_mu2(std::clamp(s, metadata.mu2_min, metadata.mu2_max)),
        has_leptons ? PerBeam<int>{own_lepton, own_lepton} : metadata.components.front().particle);
  }();
  return table;
}

/// MadGraph works out its bounds and its resonance while it makes a point, so one is made for that.
const Sector& sector_of(int dimensions, int channel, Numbers numbers, double* momenta) {
  static std::map<std::pair<int, int>, Sector> known;
  const std::pair key{channel, c_nfksprocess_};
  if (const auto found = known.find(key); found != known.end()) return found->second;
  double weight = 1;
  numbers[dimensions - 5] = 0.25;
  generate_momenta_(&dimensions, &channel, &weight, numbers.data(), momenta);
  const double s = 4 * to_collider_.ebeam[0] * to_collider_.ebeam[1];
  // The propagator that carries all of the momentum has the index 4 - nexternal.
  const Resonance resonance = to_ee_generatebw_ != 0
                                  ? Resonance{.mass = c_qmass_qwidth_[4],
                                              .width = c_qmass_qwidth_[particles + 5],
                                              .sqrt_s = std::sqrt(s)}
                                  : Resonance{};
  const Peak peak{resonance.mass * resonance.mass / s, resonance.mass * resonance.width / s};
  const auto [tau_min, with_resonances, with_cuts] = ctau_lower_bound_;
  // No collision below `with_cuts` passes the cuts, with or without an emission.
  const double tau0 = std::max({tau_min, with_cuts, chosen_set().grid.metadata().x_min});
  const CollisionMap map(luminosity_table(s), {tau0, resonance, true});
  return known.emplace(key, Sector{tau_min, peak, map}).first->second;
}

/// MadGraph evaluates all terms of a point with one 1-x, but may take the Born term from another
/// sector than the emission, as for an incoming photon. The emission then needs the Born term's
/// map.
const CollisionMap& map_of_born_term(const Sector& sector) {
  static const Sector* born = nullptr;
  if (cnbody_ != 0) born = &sector;
  return born != nullptr && born->tau_min >= sector.tau_min ? born->map : sector.map;
}

/// Replaces the numbers for the two x by those that MadGraph maps to the library's point, and fills
/// that point's 1-x in MadGraph's order. Returns the Jacobian.
double steer(const Sector& sector, double* numbers, std::array<double, 2>& omx) {
  const CollisionMap::Point point = map_of_born_term(sector)(numbers[0], numbers[1]);
  const Beam first = first_beam().value_or(Beam::plus);
  omx = {point.omx[first], point.omx[other(first)]};
  // MadGraph's map is 1-x = (1 - x_min) r^(1/γ), so dr = γ r dx / (1-x).
  const double gamma = 1 - get_ee_expo_();
  numbers[0] = std::min(std::pow(omx[0] / (1 - sector.tau_min), gamma), 1.0);
  numbers[1] = std::min(std::pow(omx[1] / (1 - sector.tau_min / point.x[first]), gamma), 1.0);
  double jacobian = point.jacobian * gamma * gamma * numbers[0] * numbers[1];
  const Peak& resonance = sector.resonance;
  if (resonance.width == 0) return jacobian;

  // The plain map has the upper half of the first number. MadGraph doubles its weight for that, and
  // leaves a share to the other half, which now gets no point.
  const double tau = point.x.plus * point.x.minus;
  const double plain = std::pow(omx[0] + omx[1] - omx[0] * omx[1], 2 * gamma - 1);
  numbers[0] = (1 + numbers[0]) / 2;
  jacobian *= (1 + resonance.breit_wigner(tau) / plain) / 2;

  if (!emits_from_beam() || tau <= std::max(resonance.pole, sector.tau_min)) return jacobian;
  return jacobian * favour_return(numbers[2], tau, sector.tau_min, resonance);
}

/// Adds to the rapidities by which MadGraph boosts to the laboratory.
void shift_rapidities(double shift) {
  cbjrk12_ev_.rapidity += shift;
  for (double& rapidity : cbjrk12_cnt_.rapidity) rapidity += shift;
}

/// The channels' weights of an emission from a beam come from its recoil, for which MadGraph leaves
/// the incoming energies as they were before the emission. With those of the recoil itself, a
/// return to a resonance falls to the channel that samples it.
void balance_recoil() {
  double mass = 0;
  for (std::size_t k = 2; k + 1 < particles; ++k) mass += pborn_norad_[4 * k];
  pborn_norad_[0] = pborn_norad_[3] = pborn_norad_[4] = mass / 2;
  pborn_norad_[7] = -mass / 2;
}

void generate_mended(int dimensions, int channel, double* weight, const double* given,
                     double* momenta) {
  check_emitted_lepton();
  particles = (dimensions + 2) / 3 + 2;
  Numbers numbers{};
  std::copy_n(given, dimensions, numbers.begin());
  std::array<double, 2> omx{};
  *weight *= steer(sector_of(dimensions, channel, numbers, momenta), &numbers[dimensions - 5], omx);
  // A call need not set every counterevent, so the old ones lose their shift first.
  const double boost = std::log(to_collider_.ebeam[0] / to_collider_.ebeam[1]) / 2;
  shift_rapidities(-boost);
  generate_momenta_(&dimensions, &channel, weight, numbers.data(), momenta);
  shift_rapidities(boost);
  if (to_use_evpr_ == 0) balance_recoil();
  if (to_ee_generatebw_ != 0 || !(std::abs(to_ee_omx1_[0] / omx[0] - 1) < 0.1) ||
      !(std::abs(to_ee_omx1_[1] / omx[1] - 1) < 0.1)) {
    throw ArgumentError(
        "MadGraph has not made the momentum fractions that the library drew for it. If you have "
        "edited its genps_fks.f, undo that");
  }
}

/// The current channel's share of the Born term at the momenta of the real emission's recoil.
double channel_weight_of_recoil() {
  constexpr int born_mode = 1;
  const std::vector<double> born(pborn_, pborn_ + 4 * (particles - 1));
  const std::array<double, 2> factors = std::exchange(factor_nbody_, {1, 1});
  std::copy_n(pborn_norad_, born.size(), pborn_);
  ccalculatedborn_ = 0;
  include_multichannel_enhance_(&born_mode);
  ccalculatedborn_ = 0;
  std::ranges::copy(born, pborn_);
  return std::exchange(factor_nbody_, factors)[0];
}

}  // namespace
}  // namespace beamgrid::emela

using namespace beamgrid;
using namespace beamgrid::emela;

#pragma GCC visibility push(default)
extern "C" {

void __wrap_generate_momenta_(const int* dimensions, const int* channel, double* weight,
                              double* numbers, double* momenta) {
  // The tests of limits run at a fixed energy.
  if (!first_beam() || sctests_[0] != 0 || sctests_[1] != 0) {
    return generate_momenta_(dimensions, channel, weight, numbers, momenta);
  }
  or_stop([&] { generate_mended(*dimensions, *channel, weight, numbers, momenta); });
}

/// Mode 3 weighs the counterterms with the Born point. The collinear one has other momenta.
void __wrap_include_multichannel_enhance_(const int* mode) {
  const RealFactors before = factor_n1body_;
  include_multichannel_enhance_(mode);
  if (*mode != 3 || to_use_evpr_ != 0) return;
  factor_n1body_.collinear = before.collinear;
  factor_n1body_.collinear_remainder = before.collinear_remainder;
}

void __wrap_compute_collinear_counter_term_(const double* replace_mc_subtraction) {
  if (to_use_evpr_ == 0) {
    or_stop([] {
      static const std::string advice = chosen_set().value("beamgrid_advice_radiation");
      if (!advice.empty()) throw ArgumentError(advice);
    });
    const double weight = channel_weight_of_recoil();
    factor_n1body_.collinear *= weight;
    factor_n1body_.collinear_remainder *= weight;
  }
  compute_collinear_counter_term_(replace_mc_subtraction);
}

/// A muon beam is shown as one of electrons. MadGraph's codes for the two leptons are 8 and 9.
double __wrap_pdg2pdf_(const int* lpp, const int* parton, const int* beam, double* x,
                       const double* mu) {
  if (std::abs(*lpp) != 4) return pdg2pdf_(lpp, parton, beam, x, mu);
  const int electrons = *lpp / 4 * 3;
  const int code = std::abs(*parton);
  const int swapped = code == 8 || code == 9 ? *parton / code * (17 - code) : *parton;
  return pdg2pdf_(&electrons, &swapped, beam, x, mu);
}
}
#pragma GCC visibility pop
// NOLINTEND(readability-identifier-naming, bugprone-reserved-identifier)
