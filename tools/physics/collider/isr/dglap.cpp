// The lepton, the antilepton and the photon, from the QED evolution at LL or NLL.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "beamgrid/error.hpp"
#include "tools/physics/collider/isr/solution.hpp"

namespace beamgrid {
namespace {

using dglap::Coupling;
using dglap::Theory;

/// The cost grows with α, and perturbation theory has failed long before.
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

/// A function of the scale alone, in the form of a density.
class Constant final : public IsrDensity {
 public:
  explicit Constant(std::vector<double> values)
      : values_(std::move(values)), xi_(values_.size(), 1) {}

  std::span<const double> xi() const override { return xi_; }
  void gamma_hat(Fraction, double, std::span<double> values) const override {
    std::ranges::copy(values_, values.begin());
  }

 private:
  std::vector<double> values_;
  std::vector<double> xi_;
};

class Dglap final : public Isr {
 public:
  Dglap(const Card& card, int threads) {
    solved_.try_emplace(Kind::isr, card, Theory(card), threads);
    if (card.isr.helicity)
      solved_.try_emplace(Kind::isr_helicity, card, Theory(card, Kind::isr_helicity), threads);
    const auto has_photon = [](const ComponentCard& c) {
      return c.profile.plus.photon || c.profile.minus.photon;
    };
    if (card.isr.resolved_photons && std::ranges::any_of(card.components, has_photon)) {
      solved_.try_emplace(Kind::isr_in_photon, card, Theory(card, Kind::isr_in_photon), threads);
    }
  }

  std::vector<Radiated> densities() const override {
    std::vector<Radiated> all;
    for (const auto& [kind, solved] : solved_) {
      for (const int parton : solved.solution.partons()) all.push_back({parton, kind});
    }
    if (solved_.contains(Kind::isr_in_photon)) all.push_back({pdg::photon, Kind::photon_kept});
    return all;
  }

  std::unique_ptr<IsrDensity> at(Radiated density, std::span<const double> mu2) const override {
    if (density.kind == Kind::photon_kept)
      return std::make_unique<Constant>(solved_.at(Kind::isr_in_photon).solution.kept(mu2));
    return solved_.at(density.kind).solution.at(density.parton, mu2);
  }

  std::vector<double> thresholds() const override { return coupling().thresholds(); }

  std::string description() const override {
    const Theory& theory = coupling().theory();
    constexpr std::array orders = {"nll, factorisation msbar", "nll, factorisation delta"};
    constexpr std::array renormalisations = {"msbar", "alpha-mz", "gmu"};
    return fmt::format(
        "dglap: order {}, renormalisation {}, {} = 1/{:.14g}, mass = {} GeV{}{}",
        theory.nll ? orders.at(static_cast<std::size_t>(theory.factorisation)) : "ll",
        renormalisations.at(static_cast<std::size_t>(theory.renormalisation)),
        theory.alpha_runs() ? "alpha(mZ)" : "alpha", 1 / theory.alpha, theory.mass,
        solved_.contains(Kind::isr_helicity) ? ", with helicity densities" : "",
        solved_.contains(Kind::isr_in_photon) ? ", with resolved photons" : "");
  }

  std::vector<std::string> citations() const override {
    return {"S. Frixione, arXiv:1909.03886",
            "V. Bertone, M. Cacciari, S. Frixione, G. Stagnitto, arXiv:1911.12040",
            "S. Frixione, arXiv:2105.06688",
            "V. Bertone, M. Cacciari, S. Frixione, G. Stagnitto, M. Zaro, X. Zhao, "
            "arXiv:2207.03265"};
  }

  /// A card that was written for the model `ll` may have kept its α, which is near that of `gmu`.
  std::vector<std::string> warnings() const override {
    const Theory& theory = coupling().theory();
    const double usual = dglap::default_alpha(theory.renormalisation);
    if (std::abs(theory.alpha / usual - 1) < 0.01) return {};
    return {fmt::format(
        "alpha = 1/{:.6g} in [isr] replaces 1/{:.6g}, the value of this renormalisation scheme at "
        "the Z mass: remove the line, unless the hard cross section uses the same value",
        1 / theory.alpha, 1 / usual)};
  }

 private:
  struct Solved {
    Solved(const Card& card, const Theory& theory, int threads)
        : coupling(checked_coupling(card, theory)), solution(coupling, card.nodes, threads) {}

    Coupling coupling;
    dglap::Solution solution;
  };

  const Coupling& coupling() const { return solved_.at(Kind::isr).coupling; }

  std::map<Kind, Solved> solved_;
};

}  // namespace

std::unique_ptr<Isr> make_dglap(const Card& card, int threads) {
  return std::make_unique<Dglap>(card, threads);
}

}  // namespace beamgrid
