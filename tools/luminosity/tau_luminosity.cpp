#include "tools/luminosity/tau_luminosity.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "libgrid/internal/access.hpp"
#include "libgrid/internal/curve.hpp"
#include "libgrid/internal/gauss.hpp"
#include "libgrid/internal/grid_data.hpp"

namespace beamgrid::luminosity {
namespace {

using sampling::from_q;
using sampling::to_q;

// Where 1-x is this many e-folds below 1-τ, the other beam's density is as good as linear in it.
constexpr int depth = 12;

// τ/x, for an x of at least τ.
Fraction quotient(Fraction tau, Fraction x) {
  const double rest = tau.x() / x.x();
  if (rest < 0.5) return Fraction::from_x(rest);
  return Fraction::from_omx((x.x() < 0.5 ? x.x() - tau.x() : tau.omx() - x.omx()) / x.x());
}

Grid with_isr_alone(const Grid& grid, PerBeam<int> partons, PerBeam<bool> helicity) {
  const GridData& original = detail::Access::data(grid);
  GridData data = original;
  data.densities.clear();
  data.helicity_densities.clear();
  for (const Beam beam : both_beams) {
    data.densities.push_back(helicity[beam] ? *original.helicity_density(beam, partons[beam])
                                            : *original.density(beam, partons[beam]));
  }
  Component& isr = data.metadata.components.emplace_back();
  isr.weight = 1;
  isr.particle = {-data.metadata.lepton, data.metadata.lepton};
  data.profiles.emplace_back();
  for (Density& density : data.densities) density.components.push_back(density.isr);
  // Rounding can take τ/x just below x_min.
  return detail::Access::make(std::move(data), OutOfRange::clamp);
}

// φ̄ and e of one beam's components, at one scale. δ(1-x) is the limit e → 0 of e (1-x)^(e-1), and
// is taken at an e so small that no formula needs a case for it.
class BeamDensities {
 public:
  BeamDensities(const Densities& densities, Beam beam, Scale scale)
      : beam_(beam),
        parton_(densities.partons[beam]),
        e_(densities.components, 1),
        phi_bar_(e_.size()) {
    if (densities.radiation == Radiation::without_isr) {
      take_profiles(detail::Access::data(densities.grid));
      return;
    }
    slice_ = densities.grid.at(scale);
    slice_->kappa_bar(beam, parton_, e_.data());
    for (double& e : e_) e = 1 - e;
    if (!(*std::min_element(e_.begin(), e_.end()) > 0)) {
      throw RangeError("at this scale, a density of the grid has no integral");
    }
  }

  const std::vector<double>& e() const { return e_; }

  const std::vector<double>& operator()(Fraction x) {
    if (slice_) slice_->eval(beam_, parton_, x, phi_bar_.data());
    for (const Profile& b : profiles_) phi_bar_[b.component] = b.root_weight * b.curve.table(x);
    return phi_bar_;
  }

 private:
  struct Profile {
    std::size_t component;
    double root_weight;
    sampling::Curve curve;
  };

  void take_profiles(const GridData& data) {
    constexpr double e_of_delta = 1e-100;
    const int lepton = beam_lepton(beam_, data.metadata.lepton);
    for (std::size_t n = 0; n < e_.size(); ++n) {
      const bool own = n < data.profiles.size();
      if ((own ? data.metadata.components[n].particle[beam_] : lepton) != parton_) continue;
      const double root_weight = own ? std::sqrt(data.metadata.components[n].weight) : 1;
      if (const TableRef ref = own ? data.profiles[n][beam_] : TableRef()) {
        profiles_.push_back({n, root_weight, {data, ref, Scale::from_mu2(data.metadata.mu2_min)}});
        e_[n] = 1 - profiles_.back().curve.kappa_bar();
      } else {
        e_[n] = e_of_delta;
        phi_bar_[n] = root_weight * e_of_delta;
      }
    }
  }

  Beam beam_;
  int parton_;
  std::vector<double> e_;
  std::vector<double> phi_bar_;
  std::optional<Slice> slice_;
  std::vector<Profile> profiles_;
};

// The convolution is cut at x+ = x- = √τ, so that each half has one singular end. With ω = 1-τ and
// ω± = 1-x±, the half in which x+ is the larger is
//
//     L̄ = ∫dω+/(ω+ x+) φ̄+ (ω+/ω)^e+ φ̄- (ω-/ω)^(e- - 1).
class Convolution {
 public:
  Convolution(const Densities& densities, Scale scale)
      : densities_(densities),
        count_(densities.components),
        evaluate_{{densities, Beam::plus, scale}, {densities, Beam::minus, scale}} {
    for (const Beam beam : both_beams) accumulate(beam);
  }

  std::vector<double> exponents() const {
    std::vector<double> sum = evaluate_.plus.e();
    for (std::size_t n = 0; n < count_; ++n) sum[n] += evaluate_.minus.e()[n];
    return sum;
  }

  void operator()(double q_tau, std::span<Estimate> sums) {
    std::fill(sums.begin(), sums.end(), Estimate{});
    const Fraction tau = from_q(q_tau);
    const std::vector<double> points = breakpoints(tau);
    for (const Beam beam : both_beams) {
      for (std::size_t k = 1; k < points.size(); ++k) {
        add_interval(beam, tau, points[k - 1], points[k], sums);
      }
      add_end(beam, tau, static_cast<std::size_t>(points.back()), sums);
    }
  }

 private:
  // ∫φ over 1-x < ω_k, divided by ω_k^e, for each whole q = k. It is summed from the far end.
  void accumulate(Beam beam) {
    const std::vector<double>& edges = densities_.edges;
    const std::vector<double>& e = evaluate_[beam].e();
    const auto last = static_cast<std::size_t>(edges.back()) + depth + 3;
    std::vector<std::vector<double>>& below = below_[beam];
    below.assign(last + 1, evaluate_[beam](Fraction::from_x(1)));
    for (std::size_t n = 0; n < count_; ++n) below[last][n] /= e[n];
    for (std::size_t k = last; k-- > depth;) {
      const auto start = static_cast<double>(k);
      for (std::size_t n = 0; n < count_; ++n) below[k][n] = below[k + 1][n] * std::exp(-e[n]);
      const std::vector<double> points = partition(edges, start, start + 1);
      for (std::size_t i = 1; i < points.size(); ++i) {
        const double width = points[i] - points[i - 1];
        for (const sampling::GaussNode& node : sampling::gauss_nodes<8>()) {
          const double q = points[i - 1] + node.place * width;
          const std::vector<double>& phi_bar = evaluate_[beam](from_q(q));
          for (std::size_t n = 0; n < count_; ++n) {
            below[k][n] += node.weight * width * phi_bar[n] * std::exp(e[n] * (start - q));
          }
        }
      }
    }
  }

  // In the q of the larger x, from √τ to a whole number: wherever either beam changes its cell.
  std::vector<double> breakpoints(Fraction tau) const {
    const double root = std::sqrt(tau.x());
    const double first = to_q(Fraction::from_both(root, tau.omx() / (1 + root)));
    const double q_tau = to_q(tau);
    std::vector<double> points;
    for (const double step : {1.0, 2.5, 5.0, 8.5}) points.push_back(std::max(first, 0.0) + step);
    for (const double q : densities_.edges) {
      if (q > q_tau) points.push_back(q < first ? to_q(quotient(tau, from_q(q))) : q);
    }
    return partition(std::move(points), first, std::ceil(std::max(first, 0.0)) + depth);
  }

  void add_interval(Beam beam, Fraction tau, double from, double to, std::span<Estimate> sums) {
    const std::vector<double>& e = evaluate_[beam].e();
    const std::vector<double>& e_other = evaluate_[other(beam)].e();
    for (const sampling::GaussNode& node : sampling::gauss_nodes<7>()) {
      const Fraction x = from_q(from + node.place * (to - from));
      const Fraction rest = quotient(tau, x);
      const double weight = node.weight * (to - from) / std::max(x.x(), x.omx());
      const double log_share = std::log(x.omx() / tau.omx());
      const double log_rest = std::log(rest.omx() / tau.omx());
      const std::vector<double>& larger = evaluate_[beam](x);
      const std::vector<double>& smaller = evaluate_[other(beam)](rest);
      for (std::size_t n = 0; n < count_; ++n) {
        const double product = larger[n] * smaller[n];
        if (product == 0) continue;
        sums[n].value +=
            weight * product * std::exp(e[n] * log_share + (e_other[n] - 1) * log_rest);
      }
    }
  }

  // Past q = k. The other beam's density is linear between 1-x = 0 and ω_k, whose mean is e/(1+e)
  // ω_k.
  void add_end(Beam beam, Fraction tau, std::size_t k, std::span<Estimate> sums) {
    const Fraction end = from_q(static_cast<double>(k));
    const double log_share = std::log(end.omx() / tau.omx());
    for (const bool at_end : {false, true}) {
      const Fraction x = at_end ? end : Fraction::from_x(1);
      const Fraction rest = quotient(tau, x);
      const double log_rest = std::log(rest.omx() / tau.omx());
      const std::vector<double>& smaller = evaluate_[other(beam)](rest);
      for (std::size_t n = 0; n < count_; ++n) {
        const double e = evaluate_[beam].e()[n];
        sums[n].value += (at_end ? e : 1) / (1 + e) * below_[beam][k][n] * smaller[n] / x.x() *
                         std::exp(e * log_share + (evaluate_[other(beam)].e()[n] - 1) * log_rest);
      }
    }
  }

  const Densities& densities_;
  std::size_t count_;
  PerBeam<BeamDensities> evaluate_;
  /// [k][component]
  PerBeam<std::vector<std::vector<double>>> below_;
};

// As for the grid's own error: a millionth of the largest value.
std::vector<double> floors_of(Convolution& convolution, std::size_t count) {
  std::vector<double> floors(count, 1e-290);
  std::vector<Estimate> values(count);
  for (const double q : {-4.0, -2.0, 0.0, 1.5, 3.0, 5.0, 8.0, 12.0, 18.0}) {
    convolution(q, values);
    for (std::size_t n = 0; n < count; ++n) {
      floors[n] = std::max(floors[n], 1e-6 * std::fabs(values[n].value));
    }
  }
  return floors;
}

}  // namespace

Densities::Densities(const Grid& original, PerBeam<int> colliding, Radiation wanted,
                     PerBeam<bool> helicity)
    : partons(held_partons(detail::Access::data(original), colliding)),
      radiation(original.metadata().has_isr ? wanted : Radiation::without_isr),
      grid(radiation == Radiation::with_isr ? with_isr_alone(original, partons, helicity)
                                            : original),
      components(original.components() + 1) {
  const GridData& data = detail::Access::data(grid);
  edges.push_back(0);
  for (const Density& density : data.densities) {
    for (std::size_t n = 0; n < data.profiles.size(); ++n) {
      const TableRef ref =
          radiation == Radiation::with_isr ? density.components[n] : data.profiles[n][density.beam];
      if (!ref) continue;
      const std::vector<double> cells = sampling::cell_edges(data.set(ref));
      edges.insert(edges.end(), cells.begin(), cells.end());
    }
  }
  const double last = *std::max_element(edges.begin(), edges.end());
  edges = partition(edges, to_q(Fraction::from_x(data.metadata.x_min)), std::max(last, 20.0));
}

std::vector<double> Luminosity::scaled(Fraction tau) const {
  const double q = to_q(tau);
  std::vector<Estimate> columns(exponents.size());
  regular.evaluate(regular.panel_of(q), q, columns);
  std::vector<double> values(columns.size());
  for (std::size_t n = 0; n < values.size(); ++n) {
    values[n] = columns[n].value * std::pow(tau.omx(), exponents[n]);
  }
  return values;
}

Luminosity tabulate_luminosity(const Densities& densities, Scale scale, double tau_min) {
  Convolution convolution(densities, scale);
  std::vector<double> exponents = convolution.exponents();
  // Narrow cells mark where the densities vary, so the first panels take a few of them each.
  const std::vector<double>& cells = densities.edges;
  std::vector<double> edges{0};
  for (std::size_t k = 0; k < cells.size(); k += 4) edges.push_back(cells[k]);
  // In MS-bar L̄ grows as q⁴, while its weight falls. A panel's error follows its largest value, so
  // none may span much of that growth.
  for (int q = 5; q < cells.back(); q *= 2) edges.push_back(q);
  const double first = std::max(cells.front(), to_q(Fraction::from_x(std::min(tau_min, 0.5))));
  // The tables jump between their cells by as much as their error, and no panel can fit that.
  const double tolerance = std::clamp(densities.grid.metadata().accuracy, 1e-8, 1e-7);
  return {Piecewise(std::ref(convolution), partition(edges, first, cells.back()),
                    {.tolerance = tolerance,
                     .floors = floors_of(convolution, exponents.size()),
                     .most_splits = 300,
                     .kinks = cells}),
          std::move(exponents)};
}

}  // namespace beamgrid::luminosity
