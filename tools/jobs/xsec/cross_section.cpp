// The integral is taken in three steps, each of one dimension. σ is fitted with polynomials
// (line_shape.cpp) and smeared with the spread (smearing.hpp). The luminosity is tabulated
// (luminosity.hpp). Then their product is integrated (sigma_integral.hpp).
#include "tools/jobs/xsec/cross_section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>
#include <utility>

#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/sigma_integral.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::xsec {
namespace {

using namespace luminosity;

// No more of a result than this may rest on σ above the end of its table.
constexpr double most_past_table = 0.01;

// A beam of polarisation P holds ½(φ + h P Δφ) of a parton with helicity h = ±1, so that
//
//     σ = Σ_h-h+ ∫ ½(φ- + h- P- Δφ-) ½(φ+ + h+ P+ Δφ+) σ(h-, h+).
//
// This is one product of two densities in that sum, and the cross section that multiplies it.
struct HelicityTerm {
  Process process;
  /// Whether a beam's density is Δφ.
  PerBeam<bool> helicity;
  std::vector<PerBeam<int>> pairs;
  /// The share of the collisions without ISR that have the helicities of the pairs' states.
  double born_share = 1;
};

// A grid of states holds each helicity as a parton of its own, at the polarisation of its card.
std::vector<HelicityTerm> state_terms(const Metadata& grid, const Process& process,
                                      const Request& request) {
  if (!process.knows_helicities()) return {{process, {}, request.pairs()}};
  std::vector<HelicityTerm> terms;
  for (const HelicityPair which : {LL, LR, RL, RR}) {
    if (!process.helicities[which]) continue;
    const PerBeam<int> h{which == LR || which == RR ? 1 : -1, which == RL || which == RR ? 1 : -1};
    HelicityTerm term{
        process,
        {},
        {},
        (1 + h.plus * grid.polarisation.plus) * (1 + h.minus * grid.polarisation.minus) / 4};
    term.process.sigma = process.helicities[which];
    for (const PerBeam<int> pair : request.pairs()) {
      const PerBeam<int> states{state(pdg_code(pair.plus), h.plus),
                                state(pdg_code(pair.minus), h.minus)};
      const auto held = [&](Beam beam) {
        return (!is_state(pair[beam]) || pair[beam] == states[beam]) &&
               std::ranges::count(grid.partons[beam], states[beam]) > 0;
      };
      if (std::ranges::all_of(both_beams, held)) term.pairs.push_back(states);
    }
    if (!term.pairs.empty()) terms.push_back(term);
  }
  if (!terms.empty()) return terms;
  throw ArgumentError(
      fmt::format("{} has no cross section for the helicities of these partons. Give {}",
                  process.name, spell::parameter("sigma")));
}

// Up to four terms where the grid holds Δφ. Elsewhere Δφ is φ, and there is one term.
std::vector<HelicityTerm> helicity_terms(const Metadata& grid, const Process& process,
                                         const Request& request) {
  const PerBeam<double> polarisation = request.polarisation;
  if (has_states(grid)) {
    check_polarisation(grid, request.partons, polarisation);
    return state_terms(grid, process, request);
  }
  if (!request.polarised()) return {{process, {}, request.pairs()}};
  if (!process.knows_helicities()) {
    throw ArgumentError(fmt::format(
        "the beams have the polarisation P- = {:g}, P+ = {:g}, and a plain {} does not say how it "
        "depends on the helicities. Give {} and {} (and {}, {}). If your sigma already holds the "
        "polarisation, give {}",
        polarisation.minus, polarisation.plus, spell::parameter("sigma"),
        spell::parameter("sigma_lr"), spell::parameter("sigma_rl"), spell::parameter("sigma_ll"),
        spell::parameter("sigma_rr"), spell::settings({{"pol_minus", "0"}, {"pol_plus", "0"}})));
  }
  for (const PerBeam<int> pair : request.pairs()) check_polarisation(grid, pair, polarisation);
  const auto factors = [&](double P) -> std::vector<std::pair<bool, HelicityShares>> {
    if (P == 0 || !grid.has_helicity) return {{false, {(1 - P) / 2, (1 + P) / 2}}};
    return {{false, {}}, {true, {-P / 2, P / 2}}};
  };
  std::vector<HelicityTerm> terms;
  for (const auto& [delta_plus, plus] : factors(polarisation.plus)) {
    for (const auto& [delta_minus, minus] : factors(polarisation.minus)) {
      terms.push_back({process, {delta_plus, delta_minus}, request.pairs()});
      terms.back().process.sigma = mixture(process, {plus, minus});
    }
  }
  return terms;
}

// The first λ at which σ is not 0, or its last edge.
double start_of(const Piecewise& sigma) {
  const std::vector<double>& edges = sigma.edges();
  for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
    const Estimate inside = sigma(k, (edges[k] + edges[k + 1]) / 2);
    if (inside.value != 0 || inside.error != 0) return edges[k];
  }
  return edges.back();
}

// What the energies of a request share, for one term of the sum over helicities.
class TermIntegrator {
 public:
  TermIntegrator(const Grid& grid, const HelicityTerm& term, const Request& request)
      : grid_(grid.metadata()),
        process_(term.process),
        born_share_(term.born_share),
        request_(request),
        cut_(request.cut(process_)),
        lowest_(std::ranges::min(request.energies)),
        scope_(request.scope(grid_)),
        top_(highest_mass(grid_, scope_)) {
    const DensityPairs all(grid, term.pairs, Losses::all, term.helicity);
    for (std::size_t k = 0; k < request.energies.size(); ++k) {
      const double sqrt_s = request.energies[k];
      check_scale(grid_, request.mu_at(sqrt_s));
      born_.push_back(sqrt_s >= request.cut_at(k, cut_)
                          ? born_share_ * checked_sigma(process_, {sqrt_s * sqrt_s})[0]
                          : 0);
    }
    const double low = std::max(lambda_of(cut_), std::log(grid_.x_min) - continued_e_folds);
    if (low >= lambda_of(top_)) return;
    check_known();
    // A user who asks for an energy may expect a peak there.
    Process hinted = process_;
    hinted.hints.insert(hinted.hints.end(), request.energies.begin(), request.energies.end());
    Piecewise sigma = resolve(hinted, lowest_ * lowest_, low, lambda_of(top_));
    scope_.lowest_mass = lowest_ * std::exp(start_of(sigma) / 2);

    all_.emplace(Luminosity(all, scope_));
    isr_alone_.emplace(Luminosity({grid, term.pairs, Losses::isr_alone, term.helicity}, scope_));
    if (!grid_.folded)
      beams_alone_.emplace(Luminosity({grid, term.pairs, Losses::beams_alone}, scope_));
    bare_ = std::make_shared<LineShape>(std::move(sigma), lowest_, all_->scales());
    if (request.same_relative_spread() && request.min_masses.empty())
      smeared_ = smeared_with(bare_, request.spread_at(0, grid_));
  }

  Result at(std::size_t energy) const {
    const double sqrt_s = request_.energies[energy];
    Result result{sqrt_s, request_.mu_at(sqrt_s), born_[energy]};
    result.min_mass = request_.cut_at(energy, cut_);
    result.lowest_mass = std::max(result.min_mass, scope_.lowest_mass);
    result.components.resize(grid_.components.size());
    result.allowed_error = allowed_error(grid_);
    if (!grid_.folded) result.spread_only = result.beamstrahlung_only = Estimate{result.born, 0};
    const BeamSpread spread = request_.spread_at(energy, grid_);
    const std::shared_ptr<const LineShape> bare = cut_at(result.min_mass);
    if (!bare) return at_the_cut(result, spread);

    const Smeared smeared = smeared_.sigma ? smeared_ : smeared_with(bare, spread);
    const std::vector<Integral> components = all_->by_component(*smeared.sigma, sqrt_s);
    Integral full;
    for (std::size_t n = 0; n < components.size(); ++n) {
      full.add(components[n]);
      result.components[n] = with_grid_error(components[n]);
    }
    const Integral isr = isr_alone_->total(*bare, sqrt_s);
    // In a grid without ISR, `isr` is σ at one point, and no quadrature.
    for (const Integral& total : {full, grid_.has_isr ? isr : full}) {
      if (total.size == 0) continue;
      check_continued(total, result);
      result.quadrature_error = std::max(result.quadrature_error, total.sum.error / total.size);
      result.sigma_error = std::max(result.sigma_error, total.sigma_error / total.size);
    }
    result.full = with_grid_error(full);
    result.isr = with_grid_error(isr);
    if (beams_alone_)
      result.beamstrahlung_only = with_grid_error(beams_alone_->total(*bare, sqrt_s));
    if (!spread.none()) {
      result.spread_only = Estimate{};
      result.spread_only->add(born_share_, smeared.sigma->at(sqrt_s));
    }
    if (smeared.past_table && full.size > 0) {
      const double past = std::fabs(all_->total(*smeared.past_table, sqrt_s).sum.value);
      result.past_table = past / full.size;
      result.full.error += past;
      if (result.spread_only)
        result.spread_only->error += std::fabs(smeared.past_table->at(sqrt_s).value);
      check_past_table(result, spread);
    }
    return at_the_cut(result, spread);
  }

 private:
  // Where √s equals the cut, the integrals have no range. But collisions that lose no energy count.
  Result at_the_cut(Result result, const BeamSpread& spread) const {
    if (result.sqrt_s != result.min_mass || grid_.folded) return result;
    const double born = request_.own_leptons(grid_) ? result.born : 0;
    const bool sharp = !grid_.has_isr && spread.none();
    result.beamstrahlung_only = Estimate{};
    for (std::size_t n = 0; n < grid_.components.size(); ++n) {
      const Component& component = grid_.components[n];
      if (!component.delta.plus || !component.delta.minus) continue;
      result.beamstrahlung_only->value += component.weight * born;
      if (sharp) result.components[n] = {component.weight * born, 0};
    }
    if (sharp) result.full = *result.beamstrahlung_only;
    if (!grid_.has_isr) result.isr = {born, 0};
    return result;
  }

  struct Smeared {
    std::shared_ptr<const LineShape> sigma;
    /// The part of σ that lies above the end of its table, or null.
    std::shared_ptr<const LineShape> past_table;
  };

  double lambda_of(double mass) const { return 2 * std::log(mass / lowest_); }

  // σ above the cut of one energy, or null if no collision reaches that cut.
  std::shared_ptr<const LineShape> cut_at(double cut) const {
    if (!bare_ || cut == cut_) return bare_;
    const Piecewise& sigma = bare_->sigma;
    const double low = std::max(lambda_of(cut), sigma.edges().front());
    if (low >= sigma.edges().back()) return nullptr;
    const auto same = [&](double lambda, std::span<Estimate> value) { value[0] = sigma(lambda); };
    return std::make_shared<LineShape>(
        Piecewise(same, partition(sigma.edges(), low, sigma.edges().back()), {}), lowest_,
        all_->scales());
  }

  Smeared smeared_with(const std::shared_ptr<const LineShape>& bare,
                       const BeamSpread& spread) const {
    const Smearing smearing(spread, scope_.poll);
    Smeared smeared{bare, nullptr};
    if (!smearing.none())
      smeared.sigma = std::make_shared<LineShape>(bare->smeared(smearing, process_.kinks.size()));
    const double end = std::max(lambda_of(process_.known_to), bare->sigma.edges().front());
    if (end < lambda_of(top_) - 1e-11) {
      const LineShape past(resolve(process_, lowest_ * lowest_, end, lambda_of(top_)), lowest_,
                           all_->scales());
      smeared.past_table = std::make_shared<LineShape>(past.smeared(smearing, 0));
    }
    return smeared;
  }

  // Each of the two densities may be off by the grid's accuracy.
  Estimate with_grid_error(const Integral& integral) const {
    return {integral.sum.value, integral.sum.error + 2 * grid_.accuracy * integral.size};
  }

  void check_known() const {
    constexpr double slack = 1 + 1e-12;
    const double highest = std::ranges::max(request_.energies);
    if (cut_ * slack >= process_.known_from && highest <= process_.known_to * slack) return;
    throw ArgumentError(fmt::format(
        "{} covers masses from {:.9g} to {:.9g} GeV, and the integral needs {:.9g} to {:.9g} GeV{}",
        process_.name, process_.known_from, process_.known_to, cut_, highest,
        process_.readings.empty() ? "" : ". " + process_.readings.front()));
  }

  void check_past_table(const Result& result, const BeamSpread& spread) const {
    if (result.past_table <= most_past_table) return;
    const double all = top_ / std::ranges::max(request_.energies);
    const double enough = grid_.folded ? all : 1 + 5 * spread.of_sqrt_s();
    throw ArgumentError(fmt::format(
        "{} covers masses from {:.9g} to {:.9g} GeV, and at sqrt(s) = {:g} GeV the energy spread "
        "takes {:.3g}% of the result from above that. Extend the table to {:.6g} GeV",
        process_.name, process_.known_from, process_.known_to, result.sqrt_s,
        100 * result.past_table,
        result.sqrt_s * (enough * result.sqrt_s > process_.known_to ? enough : all)));
  }

  void check_continued(const Integral& total, const Result& result) const {
    if (!std::isfinite(total.size + total.sum.error))
      throw RangeError("the integral of sigma overflows");
    if (continued_error * total.continued <= 0.9 * result.allowed_error * total.size) return;
    const ScaleWindow& lowest = all_->scales().windows().front();
    if (lowest.held && lowest.high_mass > lowest_tabulated_mass(grid_, result.sqrt_s)) {
      throw RangeError(fmt::format(
          "{0}at sqrt(s) = {1:g} GeV the integral depends on masses below {2:.4g} GeV. The scale "
          "mu "
          "follows the mass, and is outside the grid's range there. Give a {3} of {2:.4g} or more. "
          "For a lower one, widen the range with {4}",
          about(grid_), result.sqrt_s, lowest.high_mass, spell::parameter("min_mass"),
          spell::setting("set", fmt::format("'nodes.mu=[LOW,{:g}]'", std::sqrt(grid_.mu2_max)))));
    }
    throw RangeError(fmt::format(
        "grid {}: at sqrt(s) = {:g} GeV the integral depends on masses below {:.4g} GeV, where x "
        "is under the grid's x_min = {:g}. Give a {} above that, or build with a lower x_min",
        grid_.name, result.sqrt_s, lowest_tabulated_mass(grid_, result.sqrt_s), grid_.x_min,
        spell::parameter("min_mass")));
  }

  const Metadata& grid_;
  const Process& process_;
  double born_share_;
  const Request& request_;
  std::vector<double> born_;
  /// The lowest cut of any energy.
  double cut_;
  /// The lowest √s. λ is ln(ŝ/lowest²).
  double lowest_;
  Scope scope_;
  /// The highest √ŝ that any collision reaches.
  double top_;
  /// σ without the spread. It is null if no energy reaches the cut.
  std::shared_ptr<const LineShape> bare_;
  /// Null where the cut or the relative spread depends on the energy.
  Smeared smeared_;
  std::optional<SigmaIntegrator> all_;
  std::optional<SigmaIntegrator> isr_alone_;
  /// Empty for a folded grid.
  std::optional<SigmaIntegrator> beams_alone_;
};

void add_term(Result& sum, const Result& term) {
  sum.born += term.born;
  sum.lowest_mass = std::min(sum.lowest_mass, term.lowest_mass);
  sum.isr.add(1, term.isr);
  sum.full.add(1, term.full);
  for (const auto effect : {&Result::spread_only, &Result::beamstrahlung_only}) {
    if (sum.*effect && term.*effect) (sum.*effect)->add(1, *(term.*effect));
  }
  for (std::size_t n = 0; n < sum.components.size(); ++n)
    sum.components[n].add(1, term.components[n]);
  for (const auto share : {&Result::quadrature_error, &Result::sigma_error, &Result::past_table}) {
    sum.*share = std::max(sum.*share, term.*share);
  }
}

}  // namespace

std::vector<Result> cross_sections(const Grid& grid, const Process& process,
                                   const Request& request) {
  const std::vector<HelicityTerm> terms = helicity_terms(grid.metadata(), process, request);
  std::vector<Result> results(request.energies.size());
  std::atomic<std::size_t> done = 0;
  const auto step = [&] {
    const auto steps = static_cast<double>(terms.size() * (results.size() + 1));
    if (request.progress) request.progress(static_cast<double>(++done) / steps);
  };
  for (const HelicityTerm& term : terms) {
    const TermIntegrator integrator(grid, term, request);
    step();
    parallel_for(results.size(), request.threads, [&](std::size_t k) {
      if (&term == terms.data()) {
        results[k] = integrator.at(k);
      } else {
        add_term(results[k], integrator.at(k));
      }
      step();
    });
  }
  return results;
}

}  // namespace beamgrid::xsec
