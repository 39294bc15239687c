// The model `sm`: every state of the Standard Model in a lepton, or in a beam photon, as tables.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "tools/physics/collider/isr/density_table.hpp"
#include "tools/physics/collider/isr/sm/evolution.hpp"
#include "tools/physics/numerics/chebyshev.hpp"
#include "tools/physics/numerics/interval.hpp"

namespace beamgrid {
namespace sm {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// The solution is a polynomial of this degree in t, in cells up to this wide.
constexpr std::size_t degree_in_t = 8;
constexpr double widest_t_cell = 3;
using InT = Chebyshev<degree_in_t>;

void check_card(const Card& card) {
  // The panels reach to x = 1.3e-16.
  constexpr double smallest_x = 1e-15;
  constexpr double largest_alpha = 0.01;
  std::string problem;
  if (alpha_of(card) > largest_alpha) problem = fmt::format("alpha <= {} in [isr]", largest_alpha);
  if (card.nodes.x_min < smallest_x) problem = fmt::format("x_min >= {:g} in [nodes]", smallest_x);
  if (!(std::sqrt(card.nodes.mu2_min) > 1.001 * mass_of(card))) {
    problem = fmt::format(
        "a range of mu in [nodes] that starts above the lepton's mass, {:.6g} GeV", mass_of(card));
  }
  if (!problem.empty())
    throw ArgumentError(fmt::format("{}: the model \"sm\" needs {}", card.source, problem));
}

/// Edges in Q² of the cells that meet the card's range. Each kink is an edge.
std::vector<double> mu2_edges_for(const Card& card, const Parameters& parameters) {
  std::vector<double> ends;
  for (const double Q : parameters.kinks()) ends.push_back(std::min(Q * Q, card.nodes.mu2_max));
  ends.push_back(card.nodes.mu2_max);
  std::vector<double> edges = {mass_of(card) * mass_of(card)};
  for (const double end : ends) {
    const Interval range{edges.back(), end};
    if (!(range.width() > 0)) continue;
    const double cells = std::ceil(range.width() / widest_t_cell);
    for (int k = 1; k <= cells; ++k) edges.push_back(range.at(2 * k / cells - 1));
  }
  edges.erase(edges.begin(),
              edges.begin() + static_cast<std::ptrdiff_t>(cell_of(edges, card.nodes.mu2_min)));
  return edges;
}

/// The solution for one card, from which the tables are cut.
class Solved {
 public:
  Solved(const Card& card, const Parameters& parameters, std::span<const double> mu2_edges,
         std::span<const Start> starts, int threads)
      : panels_(card.nodes.x_min), u_edges_{std::log(states_held_below)} {
    for (const double edge : panels_.edges()) {
      if (edge > u_edges_.back()) u_edges_.push_back(edge);
    }
    u_ = table_nodes(u_edges_);
    for (const double mu2 : mu2_edges) t_edges_.push_back(std::log(mu2));
    const double t_start = std::min(2 * std::log(mass_of(card)), t_edges_.front());
    std::vector<double> scales = {t_edges_.front()};
    for (std::size_t cell = 1; cell < t_edges_.size(); ++cell) {
      for (std::size_t k = 1; k <= degree_in_t; ++k)
        scales.push_back(std::lerp(t_edges_[cell - 1], t_edges_[cell], (1 + InT::nodes()[k]) / 2));
    }
    const bool starts_earlier = t_start < scales.front();
    if (starts_earlier) scales.insert(scales.begin(), t_start);
    const std::vector<Solution> solutions = evolve(parameters, panels_, starts, scales, threads);
    for (std::size_t s = starts_earlier ? 1 : 0; s < scales.size(); ++s) {
      MatrixXd& values = values_.emplace_back(u_.size() + 1, solutions[s].cols());
      for (Index i = 0; i < std::ssize(u_); ++i)
        values.row(i) = panels_.slopes(solutions[s], u_[i]) / std::exp(u_[i]);
      values.bottomRows(1) = solutions[s].bottomRows(1);
      xi_.push_back(soft_exponent(parameters, t_start, scales[s]));
    }
  }

  /// Γ̂ of `sign` times the sum of these columns. `soft` says whether its ξ is the lepton's, or 1.
  DensityTable table(const std::vector<Index>& columns, double sign, bool soft) const {
    return tabulate(u_edges_, {.over_z = true}, [&](std::size_t i, std::size_t s) {
      const double omz = -std::expm1(-std::exp(u_[i]));
      return sign * sum(columns, static_cast<Index>(i), s) * (soft ? std::pow(omz, 1 - xi_[s]) : 1);
    });
  }

  /// The coefficient of δ(1-z), as a table that is constant in z.
  DensityTable kept(const std::vector<Index>& columns) const {
    return tabulate(constant_in_z, {},
                    [&](std::size_t, std::size_t s) { return sum(columns, std::ssize(u_), s); });
  }

 private:
  double sum(const std::vector<Index>& columns, Index row, std::size_t scale) const {
    double total = 0;
    for (const Index column : columns) total += values_[scale](row, column);
    return total;
  }

  /// `value` takes a node in u and one of this class's own scales.
  template <class Value>
  DensityTable tabulate(const std::vector<double>& u_edges, DensityTable::Factors factors,
                        const Value& value) const {
    const std::vector<double> t = table_nodes(t_edges_);
    MatrixXd values(table_nodes(u_edges).size(), values_.size());
    for (Index s = 0; s < values.cols(); ++s) {
      for (Index i = 0; i < values.rows(); ++i) values(i, s) = value(i, s);
    }
    MatrixXd resampled(values.rows(), t.size());
    for (Index s = 0; s < std::ssize(t); ++s) {
      const std::size_t cell = cell_of(t_edges_, t[s]);
      const auto own = values.middleCols<degree_in_t + 1>(static_cast<Index>(cell * degree_in_t));
      const double v = 2 * (t[s] - t_edges_[cell]) / (t_edges_[cell + 1] - t_edges_[cell]) - 1;
      // An edge is copied, so that a density stays exactly zero up to its threshold.
      resampled.col(s) = own.col(0);
      if (v > -1)
        resampled.col(s) = own * Eigen::Vector<double, degree_in_t + 1>(InT::weights(v).data());
    }
    return {u_edges, t_edges_, factors,
            [&](std::size_t i, std::size_t s) { return resampled(i, s); }};
  }

  Panels panels_;
  std::vector<double> u_edges_;
  std::vector<double> u_;
  std::vector<double> t_edges_;
  /// At each scale: z f at each node in u, and then the coefficient of δ(1-z), for each column.
  std::vector<MatrixXd> values_;
  std::vector<double> xi_;
};

/// Tables of one family have similar shapes, and share their cells in a grid.
int family_of(int code) {
  const int particle = std::abs(code);
  if (particle == 14 || particle == 16) return 12;
  return particle == z_photon ? photon : particle == higgs_z ? higgs : particle;
}

class StandardModel final : public Isr {
 public:
  StandardModel(const Card& card, const Parameters& parameters, int threads)
      : parameters_(parameters),
        mass_(mass_of(card)),
        mu2_edges_(mu2_edges_for(card, parameters)),
        resolved_(resolves_photons(card)),
        beams_differ_(card.polarisation.plus != -card.polarisation.minus),
        polarisation_(card.polarisation) {
    // The positive beam is the mirror image of a negative one with the opposite polarisation.
    std::vector<Start> starts = {{card.lepton, polarisation_.minus}};
    if (beams_differ_) starts.push_back({card.lepton, -polarisation_.plus});
    if (resolved_) starts.push_back({photon, 0});
    const Solved solved(card, parameters, mu2_edges_, starts, threads);
    for (const int parton : all_partons()) {
      add(solved, {parton, Kind::isr}, starts, 0);
      if (beams_differ_ || pdg_code(parton) == higgs_z)
        add(solved, {parton, Kind::isr, true}, starts, beams_differ_ ? 1 : 0);
      // A photon is its own mirror image, so its f_hZ is zero.
      if (!resolved_ || pdg_code(parton) == higgs_z) continue;
      add(solved, {parton, Kind::isr_in_photon}, starts, std::ssize(starts) - 1);
      const int code = pdg_code(parton);
      const bool longitudinal = is_state(parton) && helicity_of(parton) == 0;
      if (code == photon || code == z_photon || (code == z_boson && !longitudinal))
        add(solved, {parton, Kind::photon_kept}, starts, std::ssize(starts) - 1);
    }
  }

  std::vector<Radiated> densities() const override {
    std::vector<Radiated> all;
    for (const Held& held : held_) {
      if (!held.name.for_plus_beam) all.push_back(held.name);
    }
    return all;
  }

  Radiated table_for(Beam beam, Radiated density) const override {
    // A particle with one state has that state's table.
    if (const auto states = states_of(density.parton); states.size() == 1) {
      const Leg only = all_densities()[states[0]];
      density.parton = state(only.code, only.helicity);
    }
    density = Isr::table_for(beam, density);
    density.for_plus_beam =
        beam == Beam::plus && find({density.parton, density.kind, true}) != nullptr;
    return density;
  }

  TableTraits traits(Radiated density) const override {
    const std::size_t zero_edges = find(density)->table.zero_edges;
    return {.onset_mu2 = zero_edges > 0 ? mu2_edges_[zero_edges - 1] : 0,
            .family = family_of(pdg_code(density.parton)),
            .degree_in_mu = degree_in_t + 1};
  }

  std::unique_ptr<IsrDensity> at(Radiated density, std::span<const double> mu2) const override {
    const Held& held = *find(density);
    std::vector<double> xi(mu2.size(), 1);
    for (std::size_t s = 0; s < mu2.size() && held.soft; ++s)
      xi[s] = soft_exponent(parameters_, 2 * std::log(mass_), std::log(mu2[s]));
    const Held* delta = find({density.parton, Kind::photon_kept});
    const bool has_delta = density.kind == Kind::isr_in_photon && delta != nullptr;
    return held.table.at(mu2, std::move(xi), has_delta ? &delta->table : nullptr);
  }

  std::vector<double> thresholds() const override { return mu2_edges_; }

  std::string description() const override {
    return fmt::format(
        "sm: order ll, alpha(mZ) = 1/{:.14g}, mass = {} GeV, qcd_scale = {} GeV, P- = {:g}, P+ = "
        "{:g}{}",
        1 / parameters_.alpha, mass_, parameters_.qcd_scale, polarisation_.minus,
        polarisation_.plus, resolved_ ? ", with resolved photons" : "");
  }

  std::vector<std::string> citations() const override {
    return {"J. Chen, T. Han, B. Tweedie, arXiv:1611.00788",
            "C. W. Bauer, N. Ferland, B. R. Webber, arXiv:1703.08562",
            "F. Garosi, D. Marzocca, S. Trifinopoulos, arXiv:2303.16964"};
  }

  std::vector<std::string> warnings() const override {
    const double usual = dglap::default_alpha(Renormalisation::msbar);
    if (std::abs(parameters_.alpha / usual - 1) < 0.01) return {};
    return {fmt::format(
        "alpha = 1/{:.6g} in [isr] replaces 1/{:.6g}, the value at the Z mass, and so changes the "
        "masses of W and Z too: remove the line",
        1 / parameters_.alpha, 1 / usual)};
  }

 private:
  struct Held {
    Radiated name;
    /// Whether it has the lepton's ξ.
    bool soft;
    DensityTable table;
  };

  /// Every state, and then every plain code.
  static std::vector<int> all_partons() {
    std::vector<int> partons;
    for (const Leg leg : all_densities()) partons.push_back(state(leg.code, leg.helicity));
    for (const Leg leg : all_densities()) {
      if (std::ranges::count(partons, leg.code) == 0) partons.push_back(leg.code);
    }
    return partons;
  }

  /// The densities whose sum is this state or plain code.
  static std::vector<Index> states_of(int parton) {
    std::vector<Index> indices;
    for (Index k = 0; k < std::ssize(all_densities()); ++k) {
      const auto [code, helicity] = all_densities()[k];
      if (parton == code || parton == state(code, helicity)) indices.push_back(k);
    }
    return indices;
  }

  void add(const Solved& solved, Radiated name, std::span<const Start> starts, Index start) {
    const auto [code, polarisation] = starts[start];
    const bool soft = code != photon && pdg_code(name.parton) == code &&
                      (!is_state(name.parton) || helicity_of(name.parton) * polarisation > -1);
    const double sign = name.for_plus_beam && pdg_code(name.parton) == higgs_z ? -1 : 1;
    std::vector<Index> columns = states_of(name.parton);
    for (Index& column : columns) column += start * std::ssize(all_densities());
    held_.push_back({name, soft,
                     name.kind == Kind::photon_kept ? solved.kept(columns)
                                                    : solved.table(columns, sign, soft)});
  }

  const Held* find(Radiated name) const {
    const auto found = std::ranges::find(held_, name, &Held::name);
    return found == held_.end() ? nullptr : &*found;
  }

  Parameters parameters_;
  double mass_;
  std::vector<double> mu2_edges_;
  bool resolved_;
  bool beams_differ_;
  PerBeam<double> polarisation_;
  std::vector<Held> held_;
};

}  // namespace

std::unique_ptr<Isr> make_model(const Card& card, const Parameters& parameters, int threads) {
  check_card(card);
  return std::make_unique<StandardModel>(card, parameters, threads);
}

}  // namespace sm

std::unique_ptr<Isr> make_standard_model(const Card& card, int threads) {
  return sm::make_model(card, sm::Parameters(card), threads);
}

}  // namespace beamgrid
