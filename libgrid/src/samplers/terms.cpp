#include "terms.hpp"

#include <algorithm>
#include <cmath>

#include "text.hpp"

namespace beamgrid::sampling {
namespace {

// The vector kernel writes its results into an array on the stack, which holds this many groups of
// components.
constexpr std::size_t most_pairs = most_components / kernels::lanes;

}  // namespace

Terms::Terms(const detail::Reader& reader, Scale scale, PerBeam<int> partons,
             std::optional<double> gamma)
    : slice_(reader.shared_from_this(), scale.mu2()) {
  reader.refuse_delta(partons);
  components_ = components_with(reader.data(), partons);
  for (const Beam beam : both_beams) {
    densities_[beam] = find_density(slice_.densities(), beam, partons[beam]);
    set_exponents(beam, gamma);
  }
  const detail::Channel* channel = slice_.channels().find(partons);
  if (channel != nullptr && channel->pairs.size() <= most_pairs) adopt(*channel);
}

void Terms::set_exponents(Beam beam, std::optional<double> gamma) {
  std::vector<double> kappa_bar(slice_.grid().components());
  slice_.kappa_bar(densities_[beam], kappa_bar.data());
  double natural = -HUGE_VAL;
  for (const int n : components_) natural = std::max(natural, kappa_bar[n]);
  gamma_[beam] = gamma.value_or(natural);
  if (!(gamma_[beam] >= natural && gamma_[beam] < 1)) {
    throw ArgumentError(about(slice_.grid().data().metadata) + "gamma is " + to_text(gamma_[beam]) +
                        ", and must be below 1 and at least kappa_bar = " + to_text(natural));
  }
  for (const int n : components_) excess_[beam].push_back(gamma_[beam] - kappa_bar[n]);
}

// The reader's kernel for the luminosity computes φ̄+ φ̄- (1-x+)^p+ (1-x-)^p- for several
// components at once. A copy of its channel, with the exponents γ - κ̄ in place of its own, gives
// the terms.
void Terms::adopt(const detail::Channel& channel) {
  pairs_ = channel.pairs;
  exponents_.resize(pairs_.size());
  lanes_ = channel.lanes_of(components_);
  for (std::size_t k = 0; k < components_.size(); ++k) {
    const std::size_t lane = lanes_[k];
    for (const Beam beam : both_beams) {
      exponents_[lane / kernels::lanes][beam].lane[lane % kernels::lanes] =
          excess_[beam][k] * kernels::log2_e;
    }
  }
  for (std::size_t k = 0; k < pairs_.size(); ++k) {
    pairs_[k].plus.kappa_bar = &exponents_[k].plus;
    pairs_[k].minus.kappa_bar = &exponents_[k].minus;
  }
  channel_ = channel.kernel;
  channel_.pairs = pairs_.data();
  kernel_ = slice_.grid().kernels().terms_for(channel_);
}

void Terms::by_kernel(const PerBeam<Leg>& legs, double log_factor, PerComponent& terms) const {
  const auto flat = [](const Leg& leg) {
    return kernels::Leg{leg.x.x(), leg.x.omx(), leg.log_omx};
  };
  std::array<kernels::Lanes, most_pairs> results;
  kernel_(channel_, flat(legs.plus), flat(legs.minus), log_factor * kernels::log2_e,
          results.data());
  for (std::size_t k = 0; k < lanes_.size(); ++k) {
    terms[k] = results[lanes_[k] / kernels::lanes].lane[lanes_[k] % kernels::lanes];
  }
}

[[gnu::noinline]] void Terms::by_components(const PerBeam<Leg>& legs, double log_factor,
                                            PerComponent& terms) const {
  std::array<PerComponent, 2> phi_bar;
  for (std::size_t side = 0; side < 2; ++side) {
    const Fraction x = legs[both_beams[side]].x;
    slice_.eval(densities_[both_beams[side]], {x.x(), x.omx(), slice_.mu2()}, phi_bar[side].data());
  }
  for (std::size_t k = 0; k < components_.size(); ++k) {
    const double exponent =
        excess_.plus[k] * legs.plus.log_omx + excess_.minus[k] * legs.minus.log_omx;
    terms[k] =
        phi_bar[0][components_[k]] * phi_bar[1][components_[k]] * std::exp(exponent + log_factor);
  }
}

Pick Terms::pick_one(const PerBeam<Leg>& legs, double log_factor, double random) const {
  PerComponent terms;
  if (kernel_ != nullptr) {
    by_kernel(legs, log_factor, terms);
  } else {
    by_components(legs, log_factor, terms);
  }
  const Pick picked = pick(terms, static_cast<int>(components_.size()), random);
  return {components_[picked.component], picked.signed_sum};
}

}  // namespace beamgrid::sampling
