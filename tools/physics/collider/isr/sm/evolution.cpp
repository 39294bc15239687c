// The densities are the elements of a real symmetric matrix ρ over the states. It is diagonal but
// for f_Zγ = 2ρ_γZ and f_hZ = 2ρ_hZ. With R of vertices.hpp,
//
//     dρ_bb'(x)/dt = Σ ∫dz/z R(a→bc) R(a'→b'c) ρ_aa'(x/z) - (Γρ + ρΓ)_bb'/2,
//     Γ_aa'        = Σ ∫dz z R(a→bc) R(a'→bc).
//
// Both integrals stop at 1-z = e^-38, where their divergences cancel, so no plus distribution is
// needed. F = ∫ₓ¹ f dx' obeys the same equation, as a convolution in τ = ln(1/x) with the kernel
// K = σ z R R' at σ = ln(1/z). F starts as a constant and not as a δ function.
#include "tools/physics/collider/isr/sm/evolution.hpp"

#include <algorithm>
#include <boost/numeric/odeint/stepper/runge_kutta_cash_karp54.hpp>
#include <cmath>
#include <map>
#include <numbers>

namespace beamgrid::sm {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

Index index_of(Leg leg) {
  return std::ranges::find(all_densities(), leg) - all_densities().begin();
}

/// The density that holds ρ between two states, or -1.
Index element_of(Leg first, Leg second) {
  if (first == second) return index_of(first);
  const auto [low, high] = std::minmax(first.code, second.code);
  if (first.helicity != second.helicity) return -1;
  if (low == photon && high == z_boson) return index_of({z_photon, first.helicity});
  return low == z_boson && high == higgs ? index_of({higgs_z, 0}) : -1;
}

bool is_interference(Index density) {
  return all_densities()[density].code > higgs;
}

/// The right-hand side of the equation, between two kinks.
class Equation {
 public:
  /// Q is any scale between the kinks.
  Equation(const Parameters& parameters, const Panels& panels, std::span<const Splitting> all,
           double Q, int threads)
      : parameters_(parameters),
        panels_(panels),
        fractions_{(-panels.tau()).exp(), -(-panels.tau()).expm1()},
        basis_turns_(parameters.weak && Q > weak_scale),
        threads_(threads) {
    std::ranges::copy_if(all, std::back_inserter(splittings_),
                         [&](const Splitting& s) { return s.is_active(parameters, Q); });
    std::map<std::pair<Index, Index>, Index> known;
    for (Index i = 0; i < std::ssize(splittings_); ++i) {
      for (Index j = 0; j < std::ssize(splittings_); ++j) {
        if (splittings_[i].c != splittings_[j].c) continue;
        const Link link{element_of(splittings_[i].b, splittings_[j].b),
                        element_of(splittings_[i].a, splittings_[j].a)};
        if (link.target < 0 || link.source < 0) continue;
        const auto [place, is_new] = known.try_emplace({link.target, link.source}, links_.size());
        if (is_new) links_.push_back(link);
        terms_.push_back({i, j, place->second});
      }
    }
  }

  void operator()(const std::vector<double>& state, std::vector<double>& rate, double t) const {
    const Index nodes = panels_.function_nodes();
    const auto count = std::ssize(all_densities());
    const Eigen::Map<const Solution> now(state.data(), nodes + 1, std::ssize(state) / (nodes + 1));
    Eigen::Map<Solution> change(rate.data(), now.rows(), now.cols());
    const Couplings couplings(parameters_, t);
    const MatrixXd K = kernels(couplings);
    const MatrixXd local = local_terms(K, couplings);
    for (Index first = 0; first < now.cols(); first += count) {
      const auto F = now.middleCols(first, count);
      change.middleCols(first, count).noalias() = F * local;
      panels_.convolve(K, links_, F.topRows(nodes).rowwise() + F.row(nodes),
                       change.block(0, first, nodes, count), threads_);
    }
  }

 private:
  /// The product of the R of two splittings adds to the kernel of a link.
  struct Product {
    Index first;
    Index second;
    Index link;
  };

  MatrixXd kernels(const Couplings& couplings) const {
    std::vector<Eigen::ArrayXd> R;
    R.reserve(splittings_.size());
    for (const Splitting& splitting : splittings_) R.push_back(splitting.R(couplings, fractions_));
    const Eigen::ArrayXd measure = panels_.tau() * fractions_.z;
    MatrixXd K = MatrixXd::Zero(measure.size(), std::ssize(links_));
    for (const auto [first, second, link] : terms_) {
      const double rho_per_f = is_interference(links_[link].source) ? 0.5 : 1;
      K.col(link).array() += rho_per_f * measure * R[first] * R[second];
    }
    return K;
  }

  /// The terms that do not change x, as a matrix [source][target].
  MatrixXd local_terms(const MatrixXd& K, const Couplings& couplings) const {
    // Γ is the momentum that the real terms hand to the states.
    const Eigen::VectorXd momentum = panels_.weights() * fractions_.z;
    Eigen::VectorXd Gamma = Eigen::VectorXd::Zero(std::ssize(all_densities()));
    for (Index n = 0; n < K.cols(); ++n) {
      if (!is_interference(links_[n].target)) Gamma[links_[n].source] += momentum.dot(K.col(n));
    }
    MatrixXd local = (-Gamma).asDiagonal();
    const double omega = basis_turns_ ? couplings.rotation : 0;
    for (const int helicity : {-1, 0, 1}) {
      const Leg z{z_boson, helicity};
      const Leg partner{helicity == 0 ? higgs : photon, helicity};
      const Index both = element_of(z, partner);
      local(both, both) = -(Gamma[index_of(z)] + Gamma[index_of(partner)]) / 2;
      for (const Leg leg : {z, partner}) {
        const double turn = helicity == 0 ? 0 : leg == z ? -omega : omega;
        local(both, index_of(leg)) = turn - Gamma[both] / 2;
        local(index_of(leg), both) = -2 * turn - Gamma[both];
      }
    }
    return local;
  }

  const Parameters& parameters_;
  const Panels& panels_;
  Fractions fractions_;
  bool basis_turns_;
  int threads_;
  std::vector<Splitting> splittings_;
  std::vector<Link> links_;
  std::vector<Product> terms_;
};

/// The longest step from t. Near x = 1 a gluon decays at the rate 38 · 3α_s/π, which bounds the
/// step that is stable.
double longest_step(const Parameters& parameters, double t) {
  constexpr double for_accuracy = 0.6;
  if (std::exp(t / 2) < parameters.qcd_scale * (1 - 1e-12)) return for_accuracy;
  const double g_s = Couplings(parameters, t).g_s;
  return std::min(for_accuracy, 1 / (g_s * g_s));
}

}  // namespace

const std::vector<Leg>& all_densities() {
  static const std::vector<Leg> densities = [] {
    std::vector<Leg> legs = all_legs();
    legs.insert(legs.end(), {{z_photon, -1}, {z_photon, 1}, {higgs_z, 0}});
    return legs;
  }();
  return densities;
}

std::vector<Solution> evolve(const Parameters& parameters, const Panels& panels,
                             std::span<const Start> starts, std::span<const double> scales,
                             int threads) {
  const Index nodes = panels.function_nodes();
  const auto count = std::ssize(all_densities());
  std::vector<double> state((nodes + 1) * count * starts.size());
  Eigen::Map<Solution> solution(state.data(), nodes + 1, count * std::ssize(starts));
  for (Index n = 0; n < std::ssize(starts); ++n) {
    for (const int helicity : {-1, 1}) {
      auto F = solution.col(n * count + index_of({starts[n].code, helicity}));
      // Soft photons turn a lepton's δ function into a power at once.
      (starts[n].code == photon ? F.segment(nodes, 1) : F.segment(0, nodes))
          .setConstant((1 + helicity * starts[n].polarisation) / 2);
    }
  }

  const std::vector<Splitting> splittings = all_splittings(parameters);
  boost::numeric::odeint::runge_kutta_cash_karp54<std::vector<double>> stepper;
  std::vector<Solution> solutions = {solution};
  std::vector<double> kinks = parameters.kinks();
  kinks.push_back(HUGE_VAL);
  double t = scales.front();
  for (const double kink : kinks) {
    const double end = std::min(2 * std::log(kink), scales.back());
    if (end <= t) continue;
    const Equation equation(parameters, panels, splittings, std::exp((t + end) / 4), threads);
    while (t < end) {
      const double goal = std::min(end, scales[solutions.size()]);
      const double steps = std::ceil((goal - t) / longest_step(parameters, t));
      stepper.do_step(std::cref(equation), state, t, (goal - t) / steps);
      t = steps == 1 ? goal : t + (goal - t) / steps;
      while (solutions.size() < scales.size() && scales[solutions.size()] <= t)
        solutions.emplace_back(solution);
    }
  }
  return solutions;
}

}  // namespace beamgrid::sm
