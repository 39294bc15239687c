#include "mapped_luminosity.hpp"

#include <algorithm>
#include <cmath>

#include "access.hpp"

namespace beamgrid::sampling {

MappedLuminosity::MappedLuminosity(const Grid& grid, Scale scale, PerBeam<int> partons,
                                   std::optional<double> gamma)
    : grid_(grid),
      reader_(detail::Access::reader(grid)),
      mu2_(reader_.admit(1, 0, scale.mu2()).mu2),
      partons_(held_partons(reader_.data(), partons)),
      components_(components_with(reader_.data(), partons_)),
      store_(reader_.layout.kernels()) {
  reader_.refuse_delta(partons_);
  for (const Beam beam : both_beams) set_exponents(beam, gamma);
  const detail::PartonPair* pair =
      unsliced_.emplace(reader_.layout, reader_.data(), partons_).get();
  if (pair != nullptr && pair->components.size() <= most_components) adopt(*pair);
}

void MappedLuminosity::set_exponents(Beam beam, std::optional<double> gamma) {
  detail::ComponentWalk values = reader_.layout.walk(beam, partons_[beam], {0.5, 0.5, mu2_});
  std::vector<double>& excess = excess_[beam];
  for (const int n : components_) excess.push_back(-values.at(n).kappa_bar);
  const double natural = -*std::min_element(excess.begin(), excess.end());
  gamma_[beam] = gamma.value_or(natural);
  if (!(gamma_[beam] >= natural && gamma_[beam] < 1)) {
    throw ArgumentError(about(grid_.metadata()) + "gamma is " + to_text(gamma_[beam]) +
                        ", and must be below 1 and at least kappa_bar = " + to_text(natural));
  }
  for (double& exponent : excess) exponent += gamma_[beam];
}

// The luminosity's kernel computes φ̄+ φ̄- (1-x+)^p+ (1-x-)^p- for several components at once. With
// γ - κ̄ in place of its own exponents p, it gives the terms.
void MappedLuminosity::adopt(const detail::PartonPair& pair) {
  std::vector<kernels::BlockPair>& blocks = pair_.emplace(pair, mu2_, store_).blocks;
  exponents_.resize(blocks.size());
  lanes_ = pair.lanes_of(components_);
  for (std::size_t k = 0; k < components_.size(); ++k) {
    for (const Beam beam : both_beams) {
      exponents_[lanes_[k] / kernels::lanes][beam].lane[lanes_[k] % kernels::lanes] =
          excess_[beam][k] * kernels::log2_e;
    }
  }
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    blocks[k].plus.kappa_bar = &exponents_[k].plus;
    blocks[k].minus.kappa_bar = &exponents_[k].minus;
  }
  kernel_ = store_.kernels().mapped_terms_for(pair_->view);
}

[[gnu::noinline]] void MappedLuminosity::by_components(const PerBeam<Leg>& legs, double log_factor,
                                                       PerComponent& terms) const {
  const auto walk = [&](Beam beam) {
    return reader_.layout.walk(beam, partons_[beam], {legs[beam].x.x(), legs[beam].x.omx(), mu2_});
  };
  PerBeam<detail::ComponentWalk> values{walk(Beam::plus), walk(Beam::minus)};
  for (std::size_t k = 0; k < components_.size(); ++k) {
    const double exponent =
        excess_.plus[k] * legs.plus.log_omx + excess_.minus[k] * legs.minus.log_omx;
    terms[k] = values.plus.at(components_[k]).phi_bar * values.minus.at(components_[k]).phi_bar *
               std::exp(exponent + log_factor);
  }
}

Pick MappedLuminosity::pick_one(const PerBeam<Leg>& legs, double log_factor, double random) const {
  PerComponent terms;
  if (kernel_ != nullptr) {
    const auto flat = [](const Leg& leg) {
      return kernels::Leg{leg.x.x(), leg.x.omx(), leg.log_omx};
    };
    PerComponent lanes;
    kernel_(pair_->view, flat(legs.plus), flat(legs.minus), log_factor * kernels::log2_e,
            lanes.data());
    for (std::size_t k = 0; k < lanes_.size(); ++k) terms[k] = lanes[lanes_[k]];
  } else {
    by_components(legs, log_factor, terms);
  }
  const Pick picked = pick(terms, static_cast<int>(components_.size()), random);
  return {components_[picked.component], picked.signed_sum};
}

}  // namespace beamgrid::sampling
