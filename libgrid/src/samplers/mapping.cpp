// Section 3 of the paper. Each beam is mapped by
//
//     t = ((1-x)/(1-x0))^(1-γ),    dx φ = dt φ̄ (1-x)^(γ-κ̄) (1-x0)^(1-γ) / (1-γ),
//
// with x0+ = τ0 and x0- = τ0/x+. One γ serves all components, as in section 5, and the component is
// picked afterwards. Powers of 1-x are taken from ln(1-x), which can't underflow.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <mutex>

#include "adapted.hpp"
#include "beamgrid/sampling.hpp"
#include "gauss.hpp"
#include "mapped_luminosity.hpp"
#include "text.hpp"

namespace beamgrid {
namespace sampling {
namespace {

constexpr double tiny = std::numeric_limits<double>::min();

Leg leg_of(Fraction x) {
  return {x, std::log(std::max(x.omx(), tiny))};
}

// One beam's x, drawn above x0, and the lowest x that this leaves to the other beam, x0/x.
struct Step {
  Leg leg;
  Fraction rest;
};

// (1-x)/(1-x0) = t^(1/(1-γ)), its complement, and its logarithm.
struct Share {
  double log;
  double share;
  double rest;
};

double log_share(double t, double gamma) {
  return std::log(std::max(t, tiny)) * (1 / (1 - gamma));
}

Share share_of(double log) {
  const bool small = log < -0.1;
  const double power = small ? std::exp(log) : std::expm1(log);
  return {log, small ? power : 1 + power, small ? 1 - power : -power};
}

[[gnu::always_inline]] inline Step step(const Leg& x0, const Share& share) {
  const double above = x0.x.omx() * share.rest;
  const double omx = x0.x.omx() * share.share;
  const double x = std::max(omx < 0.5 ? 1 - omx : x0.x.x() + above, x0.x.x());
  return {{Fraction::from_both(x, omx), x0.log_omx + share.log},
          Fraction::from_both(x0.x.x() / x, above / x)};
}

void check_resonance(const Resonance& resonance, bool resolved) {
  if (resolved && resonance.mass > 0 && resonance.width > 0 && resonance.sqrt_s > 0 &&
      std::isfinite(resonance.mass + resonance.width + resonance.sqrt_s))
    return;
  throw ArgumentError("a resonance needs a positive, finite mass, width and sqrt_s, and has " +
                      to_text(resonance.mass) + ", " + to_text(resonance.width) + " and " +
                      to_text(resonance.sqrt_s));
}

// f_res = 1/((τ-τ_M)² + τ_M τ_Γ), normalised on τ0 ≤ τ ≤ 1. With d = (τ-τ_M)/√(τ_M τ_Γ), it is
// flat in the angle atan d.
class BreitWigner {
 public:
  BreitWigner(const Resonance& resonance, double tau0)
      : tau0_(tau0), half_width_(resonance.mass * resonance.width / std::pow(resonance.sqrt_s, 2)) {
    const double root = resonance.mass / resonance.sqrt_s;
    top_ = (1 - root) * (1 + root) / half_width_;
    const double range = (1 - tau0) / half_width_;
    // The difference of the ends' arc tangents. std::atan2 takes twice as long.
    const double cosine = 1 + top_ * (top_ - range);
    angle_ = std::atan(range / cosine) + (cosine < 0 ? pi : 0);
    check_resonance(resonance, angle_ > 0 && std::isfinite(top_ * top_));
  }

  // The addition theorem of the tangent gives 1-τ without a cancellation.
  Fraction draw(double random) const {
    const double sine = std::sin(random * angle_);
    const double cosine = std::cos(random * angle_);
    const double omtau = half_width_ * (1 + top_ * top_) * sine / (cosine + top_ * sine);
    if (!(omtau >= 0 && omtau < 1 - tau0_)) return Fraction::from_x(tau0_);
    return Fraction::from_both(std::max(1 - omtau, tau0_), omtau);
  }

  double density(double omtau) const {
    const double distance = top_ * half_width_ - omtau;
    return half_width_ / (angle_ * (half_width_ * half_width_ + distance * distance));
  }

 private:
  double tau0_;
  double half_width_;
  // d at τ = 1.
  double top_ = 0;
  double angle_ = 0;
};

}  // namespace

class Mapper {
 public:
  Mapper(const Grid& grid, Scale scale, PerBeam<int> partons, std::optional<double> gamma)
      : grid_(grid),
        given_gamma_(gamma),
        scale_(scale),
        luminosity_(grid, scale, partons, gamma),
        partons_(luminosity_.partons()),
        gamma_(luminosity_.gamma()),
        x_min_(grid.metadata().x_min) {}

  MappedPoint endpoint(const std::array<double, 3>& random, double tau0) const {
    check_random(random);
    const PerBeam<Share> shares = shares_of(random[0], random[1]);
    const Leg x0 = checked(tau0);
    const Step plus = step(x0, shares.plus);
    const Leg x0_minus = leg_of(plus.rest);
    const Step minus = step(x0_minus, shares.minus);
    return weigh({plus.leg, minus.leg}, endpoint_density(x0_minus), log_range(x0, x0_minus),
                 random[2]);
  }

  // The paper splits the integrand by 1 = F_res + F_nr, with F_res = f_res/(f_res + f_nr). Here
  // f_res and f_nr are the densities that the parts really draw, so each part has the same weight,
  // φφ/(f_res + f_nr). The resonant part draws τ, and then the x of either beam. With the paper's
  // f_res, a function of τ alone, the divergence of the other beam would be left uncancelled.
  MappedPoint resonant(const std::array<double, 4>& random, double tau0,
                       const Resonance& resonance) const {
    check_random(random);
    const Leg x0 = checked(tau0);
    if (tau0 == 1) return endpoint({random[0], random[1], random[3]}, tau0);
    const BreitWigner peak(resonance, tau0);
    PerBeam<Leg> legs{x0, x0};
    Leg x0_minus = x0;
    Leg tau = x0;
    if (random[2] < 0.5) {
      const PerBeam<Share> shares = shares_of(random[0], random[1]);
      const Step plus = step(x0, shares.plus);
      x0_minus = leg_of(plus.rest);
      legs = {plus.leg, step(x0_minus, shares.minus).leg};
      tau = product(legs);
    } else {
      const Beam beam = random[2] < 0.75 ? Beam::plus : Beam::minus;
      const Share share = share_of(log_share(random[1], gamma_[beam]));
      tau = leg_of(peak.draw(random[0]));
      const Step mapped = step(tau, share);
      legs[beam] = mapped.leg;
      legs[other(beam)] = leg_of(mapped.rest);
      x0_minus = leg_of(Fraction::from_x(tau0 / legs.plus.x.x()));
    }
    const double f_res = peak.density(tau.x.omx()) *
                         (given_tau(Beam::plus, legs, tau) + given_tau(Beam::minus, legs, tau));
    const double f_nr = endpoint_density(x0_minus) * std::exp(-log_range(x0, x0_minus));
    return weigh(legs, f_nr / 2 + f_res / 4, 0, random[3]);
  }

  double weight_at(const MappedPoint& point, Scale scale) const {
    double ratio = 1;
    double exponent = 0;
    for (const Beam beam : both_beams) {
      const Value from = grid_.value(point.component, beam, partons_[beam], point.x[beam], scale_);
      const Value to = grid_.value(point.component, beam, partons_[beam], point.x[beam], scale);
      ratio *= to.phi_bar / from.phi_bar;
      exponent += (from.kappa_bar - to.kappa_bar) * point.log_omx[beam];
    }
    return point.weight == 0 ? 0 : point.weight * ratio * std::exp(exponent);
  }

 private:
  friend class beamgrid::Mapping;

  // Both beams at once, so that the processor overlaps their logarithms, and then their powers.
  PerBeam<Share> shares_of(double t_plus, double t_minus) const {
    const PerBeam<double> logs{log_share(t_plus, gamma_.plus), log_share(t_minus, gamma_.minus)};
    return {share_of(logs.plus), share_of(logs.minus)};
  }

  // The table is built on first use, since the other mappings don't need it.
  const Adapted& adaptation() const {
    if (const Adapted* ready = adapted_.load(std::memory_order_acquire)) return *ready;
    const std::lock_guard lock(mutex_);
    if (!kept_)
      adapted_ = &kept_.emplace(std::make_shared<AdaptedTable>(adapted_table(luminosity_, x_min_)),
                                Emphasis());
    return *kept_;
  }

  void check_cut(double tau0) const {
    if (tau0 >= x_min_ && tau0 <= 1) return;
    throw RangeError(about(grid_.metadata()) + "tau0 = " + to_text(tau0) +
                     " is outside the range [" + to_text(x_min_) + ", 1]");
  }

  Leg checked(double tau0) const {
    check_cut(tau0);
    return leg_of(Fraction::from_x(tau0));
  }

  static Leg product(const PerBeam<Leg>& legs) {
    const Fraction plus = legs.plus.x;
    const Fraction minus = legs.minus.x;
    const double omtau = plus.omx() + plus.x() * minus.omx();
    return {Fraction::from_both(plus.x() * minus.x(), omtau),
            omtau > tiny ? std::log(omtau) : std::max(legs.plus.log_omx, legs.minus.log_omx)};
  }

  // The density of the endpoint mapping in (x+, x-), times (1-x+)^γ (1-x-)^γ, is
  //
  //     (1-γ+) (1-γ-) / [(1-x0+)^(1-γ+) (1-x0-)^(1-γ-)].
  //
  // This gives the numerator. Where no range is left above x0, the density is infinite and the
  // weight 0.
  double endpoint_density(const Leg& x0_minus) const {
    if (x0_minus.x.omx() <= 0) return std::numeric_limits<double>::infinity();
    return (1 - gamma_.plus) * (1 - gamma_.minus);
  }

  // The logarithm of that denominator, which could itself underflow.
  double log_range(const Leg& x0_plus, const Leg& x0_minus) const {
    return (1 - gamma_.plus) * x0_plus.log_omx + (1 - gamma_.minus) * x0_minus.log_omx;
  }

  // The density of the x of `beam`, mapped above a given τ, times (1-x+)^γ (1-x-)^γ. The factor x
  // is the Jacobian of dτ dx = x dx+ dx-.
  double given_tau(Beam beam, const PerBeam<Leg>& legs, const Leg& tau) const {
    const double power = 1 - gamma_[beam];
    return legs[beam].x.x() * power *
           std::exp(gamma_[other(beam)] * legs[other(beam)].log_omx - power * tau.log_omx);
  }

  // The point with its component and weight, if it was drawn with the density `density` ×
  // exp(-log_range).
  MappedPoint weigh(const PerBeam<Leg>& legs, double density, double log_range,
                    double random) const {
    const Pick picked = luminosity_.pick_one(legs, log_range, random);
    return {picked.component,
            {legs.plus.x, legs.minus.x},
            {legs.plus.log_omx, legs.minus.log_omx},
            picked.signed_sum / density};
  }

  Grid grid_;
  std::optional<double> given_gamma_;
  Scale scale_;
  MappedLuminosity luminosity_;
  PerBeam<int> partons_;
  PerBeam<double> gamma_;
  double x_min_;
  mutable std::mutex mutex_;
  mutable std::optional<Adapted> kept_;
  mutable std::atomic<const Adapted*> adapted_ = nullptr;
};

}  // namespace sampling

Mapping::Mapping(const Grid& grid, Scale scale, PerBeam<int> partons, std::optional<double> gamma)
    : mapper_(std::make_shared<sampling::Mapper>(grid, scale, partons, gamma)) {}

double Mapping::gamma(Beam beam) const {
  detail::check_beam(beam);
  return mapper_->gamma_[beam];
}

MappedPoint Mapping::endpoint(const std::array<double, 3>& random, double tau0) const {
  return mapper_->endpoint(random, tau0);
}

MappedPoint Mapping::resonant(const std::array<double, 4>& random, double tau0,
                              const Resonance& resonance) const {
  return mapper_->resonant(random, tau0, resonance);
}

MappedPoint Mapping::adapted(const std::array<double, 3>& random, double tau0) const {
  sampling::check_random(random);
  mapper_->check_cut(tau0);
  return mapper_->adaptation().draw(mapper_->luminosity_, mapper_->x_min_, random, tau0);
}

Mapping Mapping::favouring(const Emphasis& emphasis) const {
  const sampling::Mapper& plain = *mapper_;
  plain.check_cut(emphasis.tau0);
  if (emphasis.resonance.mass != 0) sampling::check_resonance(emphasis.resonance, true);
  Mapping favoured(plain.grid_, plain.scale_, plain.partons_, plain.given_gamma_);
  favoured.mapper_->adapted_ =
      &favoured.mapper_->kept_.emplace(plain.adaptation().table(), emphasis);
  return favoured;
}

double Mapping::weight_at(const MappedPoint& point, Scale scale) const {
  return mapper_->weight_at(point, scale);
}

}  // namespace beamgrid
