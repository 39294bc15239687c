// The end of the paper's section 5: from x+ and x- back to the component, and to y and z.
#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include "../reader.hpp"
#include "access.hpp"
#include "arguments.hpp"
#include "beamgrid/sampling.hpp"
#include "fraction.hpp"
#include "shares.hpp"
#include "split.hpp"
#include "text.hpp"

namespace beamgrid {
namespace sampling {

class Recoverer {
 public:
  Recoverer(const Grid& grid, PerBeam<int> partons)
      : grid_(grid),
        reader_(detail::Access::reader(grid)),
        partons_(held_partons(reader_.data(), partons)),
        components_(checked_components(grid.metadata())),
        factors_(components_) {
    reader_.refuse_delta(partons_);
    // Without ISR, y is x.
    if (!grid.metadata().has_isr) return;
    for (const Beam beam : both_beams) add_factors(beam);
  }

  Recovered draw(const std::array<double, 3>& random, PerBeam<Fraction> x, Scale scale,
                 std::optional<int> component) const {
    check_random(random);
    PerBeam<Densities> densities{evaluate(Beam::plus, x.plus, scale),
                                 evaluate(Beam::minus, x.minus, scale)};
    Recovered event;
    if (component) {
      reader_.component(*component);
      event.component = *component;
    } else {
      pick_component(densities, random[2], event);
    }
    const int n = event.component;
    for (std::size_t side = 0; side < 2; ++side) {
      const Beam beam = both_beams[side];
      const std::optional<Split> found = split_beam(n, beam, densities[beam], random[side]);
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
    /// For the photon in a resolved photon.
    TableRef kept{};
  };

  struct Densities {
    detail::Point point;
    PerComponent phi_bar;
    PerComponent kappa_bar;
  };

  template <class Factor>
  const Factor* shared(std::map<std::pair<int, int>, Factor>& known, TableRef ref) {
    return &known.try_emplace({ref.set, ref.table}, reader_.data(), ref).first->second;
  }

  void add_factors(Beam beam) {
    const GridData& data = reader_.data();
    const Density& density = *data.density(beam, partons_[beam]);
    for (int n = 0; n < components_; ++n) {
      const Component& component = data.metadata.components[n];
      const bool photon = component.particle[beam] == pdg::photon;
      if (!density.tables[n] || component.delta[beam] ||
          (photon && !data.metadata.resolved_photons))
        continue;
      const TableRef isr =
          data.table(beam, partons_[beam], photon ? Kind::isr_in_photon : Kind::isr);
      if (!isr) throw FileError(about(data.metadata) + "it lacks the bare ISR density");
      factors_[n][beam] = {
          shared(profiles_, data.profiles[n][beam]), shared(isr_, isr),
          photon ? data.table(beam, partons_[beam], Kind::photon_kept) : TableRef()};
    }
  }

  Densities evaluate(Beam beam, Fraction x, Scale scale) const {
    Densities densities;
    densities.point = reader_.admit(x.x(), x.omx(), scale.mu2());
    reader_.eval(detail::find_density(reader_.densities(), beam, partons_[beam]), densities.point,
                 densities.phi_bar.data(), densities.kappa_bar.data());
    return densities;
  }

  // Picks a component in proportion to |φ_n+ φ_n-|. Each term is divided by the largest power of
  // 1/(1-x) among them, so that none overflows, and 1-x = 0 gives the limit.
  void pick_component(const PerBeam<Densities>& densities, double random, Recovered& event) const {
    const auto log_omx = [](const Densities& side) {
      return std::log(
          std::max(exact_omx(side.point.fraction()), std::numeric_limits<double>::denorm_min()));
    };
    const auto& [plus, minus] = densities;
    const PerBeam<double> log{log_omx(plus), log_omx(minus)};
    const auto exponent = [&](int n) {
      return -densities.plus.kappa_bar[n] * log.plus - densities.minus.kappa_bar[n] * log.minus;
    };
    PerComponent terms;
    double largest = -std::numeric_limits<double>::infinity();
    for (int n = 0; n < components_; ++n) {
      terms[n] = plus.phi_bar[n] * minus.phi_bar[n];
      if (terms[n] != 0) largest = std::max(largest, exponent(n));
    }
    double sum = 0;
    for (int n = 0; n < components_; ++n) {
      if (terms[n] != 0) sum += terms[n] *= std::exp(exponent(n) - largest);
    }
    const Pick picked = pick(terms, components_, random);
    event.component = picked.component;
    if (sum != 0) event.weight = picked.signed_sum / sum;
  }

  std::optional<Split> split_beam(int n, Beam beam, const Densities& densities,
                                  double random) const {
    if (densities.phi_bar[n] == 0) return std::nullopt;
    const Component& component = reader_.data().metadata.components[n];
    const Fraction x = densities.point.fraction();
    if (component.delta[beam]) return Split{Fraction::from_x(1), x, 1};
    const auto [b, gamma, kept] = factors_[n][beam];
    if (b == nullptr) return Split{x, Fraction::from_x(1), 1};
    const Value density{densities.phi_bar[n] / std::sqrt(component.weight), densities.kappa_bar[n]};
    if (!kept) return split(*b, *gamma, x, densities.point.mu2, density, random);

    // Most photons stay as they are. The others are the rest of the density, which may be negative.
    const double whole =
        evaluate_plain(reader_.data(), kept, x, Scale::from_mu2(densities.point.mu2)).phi_bar *
        b->table(x);
    const double rest = density.phi_bar - whole;
    const double size = whole + std::fabs(rest);
    std::optional<Split> found;
    if (random * size > whole) {
      found = split(*b, *gamma, x, densities.point.mu2, {rest, density.kappa_bar},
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
  int components_;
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
