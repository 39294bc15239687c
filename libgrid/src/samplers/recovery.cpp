// The end of the paper's section 5: from x+ and x- back to the component, and to y and z.
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "access.hpp"
#include "beamgrid/sampling.hpp"
#include "draw.hpp"
#include "grid/reader.hpp"
#include "split.hpp"

namespace beamgrid {
namespace sampling {

class Recoverer {
 public:
  Recoverer(const Grid& grid, PerBeam<int> partons)
      : grid_(grid),
        reader_(detail::Access::reader(grid)),
        partons_(held_partons(reader_.data(), partons)),
        held_(components_with(reader_.data(), partons_)),
        sampled_(reader_.layout, reader_.data(), partons_),
        pair_(sampled_.get()),
        factors_(grid.components()) {
    reader_.refuse_delta(partons_);
    if (pair_ != nullptr && pair_->components.size() <= most_components) {
      kernel_ = reader_.layout.kernels().terms_for(pair_->view);
      lanes_ = pair_->lanes_of(held_);
    }
    // Without ISR, y is x.
    if (!grid.metadata().has_isr) return;
    for (const Beam beam : both_beams) add_factors(beam);
  }

  Recovered draw(const std::array<double, 3>& random, PerBeam<Fraction> x, Scale scale,
                 std::optional<int> component) const {
    check_random(random);
    const PerBeam<detail::Point> points{reader_.admit(x.plus.x(), x.plus.omx(), scale.mu2()),
                                        reader_.admit(x.minus.x(), x.minus.omx(), scale.mu2())};
    Recovered event;
    if (component) {
      reader_.component(*component);
      event.component = *component;
      for (const Beam beam : both_beams) {
        if (value_of(*component, beam, points[beam]).phi_bar == 0) refuse(x, component);
      }
    } else {
      pick_component(points, random[2], event);
    }
    const int n = event.component;
    for (std::size_t side = 0; side < 2; ++side) {
      const Beam beam = both_beams[side];
      const std::optional<Split> found = split_beam(n, beam, points[beam], random[side]);
      if (!found) refuse(x, component);
      event.y[beam] = found->y;
      event.z[beam] = found->z;
      event.weight *= found->weight;
    }
    return event;
  }

 private:
  // Both are null unless the density is a convolution.
  struct Factors {
    const ProfileFactor* b = nullptr;
    const IsrFactor* gamma = nullptr;
    /// The coefficient of δ(1-z), for the photon in a resolved photon.
    TableRef kept{};
  };

  template <class Factor>
  const Factor* shared(std::map<std::pair<int, int>, Factor>& known, TableRef ref) {
    return &known.try_emplace({ref.set, ref.table}, reader_.data(), ref).first->second;
  }

  void add_factors(Beam beam) {
    const GridData& data = reader_.data();
    for (const int n : held_) {
      const Component& component = data.metadata.components[n];
      const bool photon = component.particle[beam] == pdg::photon;
      if (component.delta[beam] || (photon && !data.metadata.resolved_photons)) continue;
      const TableRef isr =
          data.table(beam, partons_[beam], photon ? Kind::isr_in_photon : Kind::isr);
      if (!isr) throw FileError(about(data.metadata) + "it lacks the bare ISR density");
      factors_[n][beam] = {
          shared(profiles_, data.profiles[n][beam]), shared(isr_, isr),
          photon ? data.table(beam, partons_[beam], Kind::photon_kept) : TableRef()};
    }
  }

  // False unless the point is one that the luminosity's kernel accepts.
  bool plain_terms(const PerBeam<detail::Point>& points, PerComponent& terms) const {
    PerComponent lanes;
    const auto& [plus, minus] = points;
    if (kernel_ == nullptr ||
        !kernel_(pair_->view, plus.x, plus.omx, minus.x, minus.omx, plus.mu2, lanes.data()))
      return false;
    double size = 0;
    for (std::size_t k = 0; k < held_.size(); ++k) size += std::fabs(terms[k] = lanes[lanes_[k]]);
    return size > 1e-200 && size < 1e300;
  }

  // Each term is divided by the largest power of 1/(1-x) among them, so that none overflows, and
  // 1-x = 0 gives the limit.
  void scaled_terms(const PerBeam<detail::Point>& points, PerComponent& terms) const {
    PerComponent exponents;
    double largest = -HUGE_VAL;
    std::fill_n(terms.begin(), held_.size(), 0.0);
    const double lowest_log = std::log(std::numeric_limits<double>::denorm_min());
    reader_.layout.for_each_term(
        partons_, points, lowest_log, [&](int n, double product, double exponent) {
          const std::size_t k = std::lower_bound(held_.begin(), held_.end(), n) - held_.begin();
          terms[k] = product;
          largest = std::max(largest, exponents[k] = exponent);
        });
    for (std::size_t k = 0; k < held_.size(); ++k) {
      if (terms[k] != 0) terms[k] *= std::exp(exponents[k] - largest);
    }
  }

  // Picks the component in proportion to |φ_n+ φ_n-|.
  void pick_component(const PerBeam<detail::Point>& points, double random, Recovered& event) const {
    PerComponent terms;
    if (!plain_terms(points, terms)) scaled_terms(points, terms);
    const auto count = static_cast<int>(held_.size());
    const double sum = std::accumulate(terms.begin(), terms.begin() + count, 0.0);
    const Pick picked = pick(terms, count, random);
    event.component = held_[picked.component];
    event.weight = sum != 0 ? picked.signed_sum / sum : 1;
    if (picked.signed_sum == 0)
      refuse({points.plus.fraction(), points.minus.fraction()}, std::nullopt);
  }

  Value value_of(int n, Beam beam, const detail::Point& point) const {
    return reader_.layout.walk(beam, partons_[beam], point).at(n);
  }

  std::optional<Split> split_beam(int n, Beam beam, const detail::Point& point,
                                  double random) const {
    const Component& component = reader_.data().metadata.components[n];
    const Fraction x = point.fraction();
    if (component.delta[beam]) return Split{Fraction::from_x(1), x, 1};
    const auto [b, gamma, kept] = factors_[n][beam];
    if (b == nullptr) return Split{x, Fraction::from_x(1), 1};
    const Envelope& bound = gamma->envelope(point.mu2);
    // The density is needed only for a weight, where Γ changes sign.
    if (!kept && !bound.changes_sign()) return split(*b, *gamma, bound, x, point.mu2, {}, random);
    Value density = value_of(n, beam, point);
    density.phi_bar /= std::sqrt(component.weight);
    if (!kept) return split(*b, *gamma, bound, x, point.mu2, density, random);

    // Most beam photons don't split: that is the term δ(1-z). Those that do make up the rest of the
    // density, which may be negative.
    const double whole =
        evaluate_plain(reader_.data(), kept, x, Scale::from_mu2(point.mu2)).phi_bar * b->table(x);
    const double rest = density.phi_bar - whole;
    const double size = whole + std::fabs(rest);
    std::optional<Split> found;
    if (random * size > whole) {
      found = split(*b, *gamma, bound, x, point.mu2, {rest, density.kappa_bar},
                    (random * size - whole) / std::fabs(rest));
    }
    if (!found) return Split{x, Fraction::from_x(1), size / density.phi_bar};
    found->weight *= std::copysign(size, rest) / density.phi_bar;
    return found;
  }

  [[noreturn]] void refuse(PerBeam<Fraction> x, std::optional<int> component) const {
    throw RangeError(about(grid_.metadata()) +
                     "y can't be recovered at 1-x = " + to_text(x.plus.omx()) + " and " +
                     to_text(x.minus.omx()) + ", where the luminosity" +
                     (component ? " of component " + std::to_string(*component) : "") + " is 0");
  }

  Grid grid_;
  const detail::Reader& reader_;
  PerBeam<int> partons_;
  /// The components that hold both partons, and the lanes in which the kernel puts their terms.
  std::vector<int> held_;
  std::vector<std::size_t> lanes_;
  detail::SampledPair sampled_;
  const detail::PartonPair* pair_;
  kernels::LuminosityPoint kernel_ = nullptr;
  std::map<std::pair<int, int>, ProfileFactor> profiles_;
  std::map<std::pair<int, int>, IsrFactor> isr_;
  std::vector<PerBeam<Factors>> factors_;
};

}  // namespace sampling

Recovery::Recovery(const Grid& grid, PerBeam<int> partons)
    : recoverer_(std::make_shared<sampling::Recoverer>(grid, partons)) {}

Recovered Recovery::draw(const std::array<double, 3>& random, Fraction x_plus, Fraction x_minus,
                         Scale scale, std::optional<int> component) const {
  return recoverer_->draw(random, {x_plus, x_minus}, scale, component);
}

}  // namespace beamgrid
