// The lepton, the antilepton and the photon, from the QED evolution at LL or NLL.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/card/words.hpp"
#include "tools/physics/collider/isr/density_table.hpp"
#include "tools/physics/collider/isr/evolution.hpp"
#include "tools/physics/numerics/interval.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid {
namespace {

using dglap::Coupling;
using dglap::Theory;

/// The cost grows with α, and perturbation theory fails well below this value.
constexpr double largest_alpha = 0.05;
/// The lepton's tail reaches ln(1-z) = -64/ξ, so ξ can't be 0.
constexpr double smallest_xi = 1e-15;

Coupling checked_coupling(const Card& card, const Theory& theory) {
  if (!(theory.alpha > 0 && theory.alpha <= largest_alpha)) {
    throw ArgumentError(fmt::format(
        "{}: alpha = {:.6g} in [isr] is out of range: the model \"dglap\" needs 0 < alpha <= {}",
        card.source, theory.alpha, largest_alpha));
  }
  if (!(std::log(card.nodes.mu2_min) > 2 * std::log(theory.mass))) {
    throw ArgumentError(fmt::format(
        "{}: there is no density at mu = {:.6g} GeV: the evolution starts at the lepton's mass, so "
        "the range of mu in [nodes] must start above {:.6g} GeV",
        card.source, std::sqrt(card.nodes.mu2_min), theory.mass));
  }
  Coupling coupling(theory, std::log(card.nodes.mu2_max));
  for (const double mu2 : {card.nodes.mu2_min, card.nodes.mu2_max}) {
    const double xi = coupling.at(std::log(mu2)).xi();
    if (xi >= smallest_xi && xi <= largest_xi) continue;
    throw ArgumentError(fmt::format(
        "{}: the lepton's exponent xi is {:.3g} at mu = {:.6g} GeV, outside the limits of {} and "
        "{}: check alpha = {:.6g} and mass = {:.6g} GeV in [isr], and the range of mu in [nodes]",
        card.source, xi, std::sqrt(mu2), smallest_xi, largest_xi, theory.alpha, theory.mass));
  }
  return coupling;
}

/// Octaves of u towards z = 1 down to `lowest`, and steps of 1 towards x_min.
std::vector<double> u_edges_for(double lowest, double x_min) {
  std::vector<double> edges = {0, -1};
  while (edges.back() > lowest) edges.push_back(2 * edges.back());
  std::ranges::reverse(edges);
  while (edges.back() < std::log(-std::log(x_min))) edges.push_back(edges.back() + 1);
  return edges;
}

class Dglap final : public Isr {
 public:
  Dglap(const Card& card, int threads) : coupling_(checked_coupling(card, Theory(card))) {
    const Theory& theory = coupling_.theory();
    description_ =
        fmt::format("dglap: order {}, renormalisation {}, {} = 1/{:.14g}, mass = {} GeV",
                    theory.nll ? "nll, factorisation " +
                                     card::word_for(theory.factorisation, card::factorisation_words)
                               : "ll",
                    card::word_for(theory.renormalisation, card::renormalisation_words),
                    theory.alpha_runs() ? "alpha(mZ)" : "alpha", 1 / theory.alpha, theory.mass);
    solve(card, Kind::isr, threads);
    if (card.isr.helicity) {
      solve(card, Kind::isr_helicity, threads);
      description_ += ", with helicity densities";
    }
    if (resolves_photons(card)) {
      solve(card, Kind::isr_in_photon, threads);
      description_ += ", with resolved photons";
    }
  }

  std::vector<Radiated> densities() const override { return held_; }

  std::unique_ptr<IsrDensity> at(Radiated density, std::span<const double> mu2) const override {
    std::vector<double> xi(mu2.size(), 1);
    if (density.parton == coupling_.theory().lepton && density.kind != Kind::isr_in_photon) {
      for (std::size_t s = 0; s < mu2.size(); ++s) xi[s] = coupling_.at(std::log(mu2[s])).xi();
    }
    const bool has_delta = density == Radiated{pdg::photon, Kind::isr_in_photon};
    return tables_.at(std::ranges::find(held_, density) - held_.begin())
        .at(mu2, std::move(xi), has_delta ? &tables_.back() : nullptr);
  }

  TableTraits traits(Radiated density) const override {
    return {.tolerance_factor =
                density == Radiated{-coupling_.theory().lepton} ? antilepton_tolerance_factor : 1};
  }

  std::vector<double> thresholds() const override { return coupling_.thresholds(); }
  std::string description() const override { return description_; }

  std::vector<std::string> citations() const override {
    return {"S. Frixione, arXiv:1909.03886",
            "V. Bertone, M. Cacciari, S. Frixione, G. Stagnitto, arXiv:1911.12040",
            "S. Frixione, arXiv:2105.06688",
            "V. Bertone, M. Cacciari, S. Frixione, G. Stagnitto, M. Zaro, X. Zhao, "
            "arXiv:2207.03265"};
  }

  /// A card that was written for the model `ll` may have kept its α, which is near that of `gmu`.
  std::vector<std::string> warnings() const override {
    const Theory& theory = coupling_.theory();
    const double usual = dglap::default_alpha(theory.renormalisation);
    if (std::abs(theory.alpha / usual - 1) < 0.01) return {};
    return {fmt::format(
        "alpha = 1/{:.6g} in [isr] replaces 1/{:.6g}, the value of this renormalisation scheme at "
        "the Z mass: remove the line, unless the hard cross section uses the same value",
        1 / theory.alpha, 1 / usual)};
  }

 private:
  /// Adds the tables of the lepton, the antilepton and the photon, for one kind of density.
  void solve(const Card& card, Kind kind, int threads) {
    const Theory theory(card, kind);
    const Coupling coupling(theory, std::log(card.nodes.mu2_max));
    const double t_min = std::log(card.nodes.mu2_min);
    const auto first_cell = static_cast<std::ptrdiff_t>(cell_of(coupling.edges(), t_min));
    const std::vector<double> t_edges(coupling.edges().begin() + first_cell,
                                      coupling.edges().end());
    // The lepton is followed until (1-z)^ξ has fallen by another e^-64.
    const std::vector<double> deep_edges =
        u_edges_for(dglap::lowest_singlet_u - 64 / coupling.at(t_min).xi(), card.nodes.x_min);
    const std::vector<double> t = table_nodes(t_edges);
    const std::vector<double> u = table_nodes(deep_edges);
    std::vector<std::vector<dglap::Reduced>> solved(u.size());
    parallel_for(u.size(), threads,
                 [&](std::size_t i) { solved[i] = solve_at(coupling, u[i], t); });

    const auto add = [&](int parton, double dglap::Reduced::*field, bool times_omz) {
      const bool deep = parton == theory.lepton && !theory.in_photon;
      const std::vector<double> u_edges =
          deep ? deep_edges : u_edges_for(dglap::lowest_singlet_u, card.nodes.x_min);
      const std::size_t skipped = u.size() - table_nodes(u_edges).size();
      held_.push_back({parton, kind});
      tables_.push_back(
          {u_edges, t_edges, {times_omz, theory.pole() != 0}, [&](std::size_t i, std::size_t s) {
             return solved[skipped + i][s].*field;
           }});
    };
    add(theory.lepton, &dglap::Reduced::lepton, false);
    add(-theory.lepton, &dglap::Reduced::antilepton, !theory.in_photon);
    add(pdg::photon, &dglap::Reduced::photon, theory.in_photon);
    if (!theory.in_photon) return;
    const std::vector<double> kept = photons_kept(coupling, t);
    held_.push_back({pdg::photon, Kind::photon_kept});
    tables_.push_back(
        {constant_in_z, t_edges, {}, [&](std::size_t, std::size_t s) { return kept[s]; }});
  }

  Coupling coupling_;
  std::string description_;
  /// Each density that is held, and its table.
  std::vector<Radiated> held_;
  std::vector<DensityTable> tables_;
};

}  // namespace

std::unique_ptr<Isr> make_dglap(const Card& card, int threads) {
  return std::make_unique<Dglap>(card, threads);
}

}  // namespace beamgrid
