#include "tools/physics/collider/isr/isr.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "beamgrid/error.hpp"
#include "formats/card/isr_parameters.hpp"
#include "formats/text/particles.hpp"

namespace beamgrid {

Powers::Powers(std::span<const double> xi)
    : middle_(std::midpoint(std::ranges::min(xi), std::ranges::max(xi))),
      half_range_(std::ranges::max(xi) - middle_) {
  for (const double own : xi) excess_.push_back(own - middle_);
}

// Only the lepton's ξ depends on the scale, and only weakly. So one exponential usually serves all
// scales, times a Taylor series in the excess of ξ, which is exact to rounding.
void Powers::weigh(std::span<double> values, double factor, double offset, double slope) const {
  if (half_range_ * std::abs(slope) > 0.1) {
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] *= factor * std::exp(offset + (middle_ + excess_[k]) * slope);
    return;
  }
  const double weight = factor * std::exp(offset + middle_ * slope);
  if (half_range_ == 0) {
    for (double& value : values) value *= weight;
    return;
  }
  for (std::size_t k = 0; k < values.size(); ++k) {
    const double d = excess_[k] * slope;
    const double d2 = d * d;
    const double rest = (1.0 / 24 + d * (1.0 / 120)) + d2 * (1.0 / 720 + d * (1.0 / 5040)) +
                        d2 * d2 * (1.0 / 40320 + d * (1.0 / 362880));
    values[k] *= weight * (1 + (d + d2 * (0.5 + d * (1.0 / 6) + d2 * rest)));
  }
}

void check_beta(const Card& card, double at_mu_min, double at_mu_max, double lowest_mu) {
  if (!(at_mu_min > 0)) {
    throw ArgumentError(fmt::format(
        "{}: beta is not positive at mu = {:.6g} GeV: with mass = {:.6g} GeV, the range of mu in "
        "[nodes] must start above {:.6g} GeV",
        card.source, std::sqrt(card.nodes.mu2_min), mass_of(card), lowest_mu));
  }
  if (!(at_mu_max <= largest_xi)) {
    throw ArgumentError(fmt::format(
        "{}: beta is {:.3g} at mu = {:.6g} GeV, above the limit of {}: check alpha = {:.6g} and "
        "mass = {:.6g} GeV in [isr]",
        card.source, at_mu_max, std::sqrt(card.nodes.mu2_max), largest_xi, alpha_of(card),
        mass_of(card)));
  }
}

bool resolves_photons(const Card& card) {
  return card.isr.resolved_photons && std::ranges::any_of(card.components, [](const auto& c) {
           return c.profile.plus.photon || c.profile.minus.photon;
         });
}

// A photon is its own mirror image, so a parton in it has the density of its mirror image.
Radiated Isr::table_for(Beam, Radiated density) const {
  if (density.kind == Kind::isr_in_photon || density.kind == Kind::photon_kept)
    density.parton = std::max(density.parton, mirrored(Beam::plus, density.parton));
  return density;
}

std::unique_ptr<Isr> make_isr(const Card& card, int threads) {
  switch (card.isr.model) {
    case IsrModel::ll:
      return make_closed_ll(card);
    case IsrModel::dglap:
      return make_dglap(card, threads);
    case IsrModel::radiator:
      return make_radiator(card, threads);
    case IsrModel::sm:
      return make_standard_model(card, threads);
    default:
      return std::make_unique<Isr>();
  }
}

}  // namespace beamgrid
