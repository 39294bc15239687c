// The integral is taken in three steps, each of one dimension. σ is resolved into polynomials
// (line_shape.hpp) and smeared with the spread (smearing.hpp). The luminosity in τ is tabulated
// (tau_luminosity.hpp). Their product is then smooth between the edges of both, where Gauss's rule
// integrates it to rounding. So the error is that of the polynomials, which is integrated
// alongside.
#include "tools/jobs/xsec/cross_section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>

#include "formats/text/spell.hpp"
#include "libgrid/internal/grid_data.hpp"
#include "tools/jobs/xsec/layers.hpp"
#include "tools/jobs/xsec/polarisation.hpp"
#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/luminosity/product.hpp"
#include "tools/physics/luminosity/smearing.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::xsec {
namespace {

using namespace luminosity;

// No more of a result than this may rest on σ above the end of its table.
constexpr double most_past_table = 0.01;

// What the energies of a request share, for one term of the sum over helicities.
class TermIntegrator {
 public:
  TermIntegrator(const Grid& grid, const Term& term, const Request& request)
      : grid_(grid.metadata()),
        process_(term.process),
        request_(request),
        cut_(request.cut(process_)),
        lowest_(*std::min_element(request.energies.begin(), request.energies.end())),
        highest_(*std::max_element(request.energies.begin(), request.energies.end())),
        shift_(folding_shift(grid_)) {
    const Terms all(grid, request.partons, Losses::all, term.helicity);
    std::vector<double> scales = request.scales(grid_);
    for (const double sqrt_s : request.energies)
      born_.push_back(sqrt_s >= cut_ ? checked_sigma(process_, {sqrt_s * sqrt_s})[0] : 0);
    // A spread in GeV is relatively widest at the lowest energy.
    const std::vector<SpreadKernel> kernels = kernels_of(request.spread_at(lowest_, grid_));
    const double rise = std::max(reach(kernels) + shift_, 0.0);
    high_ = lambda_of(highest_) + rise;
    const double low = std::max(lambda_of(cut_), std::log(grid_.x_min) - continued_e_folds);
    if (low >= high_) return;
    check_known();
    // A user who looks at an energy may expect a peak there.
    Process hinted = process_;
    hinted.hints.insert(hinted.hints.end(), request.energies.begin(), request.energies.end());
    bare_ = resolve(hinted, lowest_ * lowest_, low, high_);
    if (request.mu_is_mass && grid_.has_isr)
      layers_ = layers_of(*bare_, grid, request.mu_at(lowest_));
    if (!layers_.empty()) scales.clear();
    for (const Layer& layer : layers_) scales.push_back(layer.mu);
    if (!request.spread_in_gev) smeared_ = smeared_with(kernels);
    // A little more than is needed, so that rounding continues nothing.
    const double tau_min = 0.99 * std::exp(low - high_);
    all_.emplace(all, scales, tau_min, request.threads);
    isr_alone_.emplace(Terms(grid, request.partons, Losses::isr_alone, term.helicity), scales,
                       tau_min, request.threads);
    if (grid_.folded) return;
    without_isr_ = tabulate_luminosity({grid, request.partons, Losses::beams_alone},
                                       Scale::from_mu(scales[0]), tau_min);
  }

  Result at(std::size_t energy) const {
    const double sqrt_s = request_.energies[energy];
    Result result{sqrt_s, request_.mu_at(sqrt_s), born_[energy]};
    result.components.resize(grid_.components.size());
    // The tables of a coarse grid jump between their cells, and no polynomial fits that.
    result.allowed_error = std::max(goal, 10 * grid_.accuracy);
    if (!grid_.folded) result.spread_only = result.beamstrahlung_only = Estimate{result.born, 0};
    if (!bare_) return at_the_cut(result);

    const double lambda = lambda_of(sqrt_s);
    const BeamSpread spread = request_.spread_at(sqrt_s, grid_);
    const std::shared_ptr<const Smeared> smeared =
        smeared_ ? smeared_ : smeared_with(kernels_of(spread));
    const Piecewise& sigma = smeared->sigma ? *smeared->sigma : *bare_;

    std::vector<Integral> terms(grid_.components.size());
    Integral isr;
    const auto add = [&](double mu, const Piecewise& bare, const Piecewise& with_spread) {
      const std::vector<Integral> parts = integrate(all_->at(mu), with_spread, lambda + shift_);
      for (std::size_t n = 0; n < terms.size(); ++n) terms[n].add(parts[n]);
      isr.add(integrate(isr_alone_->at(mu), bare, lambda).front());
    };
    if (layers_.empty()) add(result.mu, *bare_, sigma);
    for (std::size_t k = 0; k < layers_.size(); ++k)
      add(layers_[k].mu, layers_[k].sigma, smeared->layers[k]);
    const Integral full = sum_of(terms);
    // Without ISR, that term is σ at one point, and no quadrature.
    for (const Integral& total : {full, grid_.has_isr ? isr : full}) {
      if (total.size == 0) continue;
      check_continued(total, result);
      result.quadrature_error = std::max(result.quadrature_error, total.sum.error / total.size);
      result.sigma_error = std::max(result.sigma_error, total.sigma_error / total.size);
    }
    std::transform(terms.begin(), terms.end(), result.components.begin(),
                   [&](const Integral& term) { return with_grid_error(term); });
    result.full = with_grid_error(full);
    result.isr = with_grid_error(isr);
    if (without_isr_)
      result.beamstrahlung_only = with_grid_error(sum_of(integrate(*without_isr_, *bare_, lambda)));
    if (!spread.none()) result.spread_only = value_at(sigma, lambda);
    if (smeared->past_table && full.size > 0) {
      const Luminosity luminosity = all_->at(layers_.empty() ? result.mu : layers_.back().mu);
      const double past = sum_of(integrate(luminosity, *smeared->past_table, lambda + shift_)).size;
      result.past_table = past / full.size;
      result.full.error += past;
      if (result.spread_only)
        result.spread_only->error += std::fabs(value_at(*smeared->past_table, lambda).value);
      check_past_table(result, spread);
    }
    return at_the_cut(result);
  }

 private:
  // Where √s is the cut, the integrals have no range, but the collisions that lose nothing count.
  Result at_the_cut(Result result) const {
    if (result.sqrt_s != cut_ || grid_.folded) return result;
    const double born = own_leptons(grid_, request_.partons) ? result.born : 0;
    const bool sharp = !grid_.has_isr && request_.spread_at(cut_, grid_).none();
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
    /// Empty without a spread.
    std::optional<Piecewise> sigma;
    /// The part of it that lies above the end of a table, if any does.
    std::optional<Piecewise> past_table;
    std::vector<Piecewise> layers;
  };

  double lambda_of(double mass) const { return 2 * std::log(mass / lowest_); }

  std::shared_ptr<const Smeared> smeared_with(const std::vector<SpreadKernel>& kernels) const {
    auto smeared = std::make_shared<Smeared>();
    if (!kernels.empty()) smeared->sigma = smear(*bare_, kernels, process_.kinks.size());
    for (const Layer& layer : layers_)
      smeared->layers.push_back(smear(layer.sigma, kernels, process_.kinks.size()));
    const double end = std::max(lambda_of(process_.known_to), bare_->edges().front());
    if (end < high_ - 1e-11) {
      smeared->past_table = smear(resolve(process_, lowest_ * lowest_, end, high_), kernels);
    }
    return smeared;
  }

  static Estimate value_at(const Piecewise& sigma, double lambda) {
    return lambda > sigma.edges().front() ? sigma(sigma.panel_of(lambda), lambda) : Estimate{};
  }

  static Integral sum_of(const std::vector<Integral>& terms) {
    Integral sum;
    for (const Integral& term : terms) sum.add(term);
    return sum;
  }

  // Each of the two densities may be off by the grid's accuracy.
  Estimate with_grid_error(const Integral& integral) const {
    return {integral.sum.value, integral.sum.error + 2 * grid_.accuracy * integral.size};
  }

  void check_known() const {
    constexpr double slack = 1 + 1e-12;
    if (cut_ * slack >= process_.known_from && highest_ <= process_.known_to * slack) return;
    throw ArgumentError(fmt::format(
        "{} covers masses from {:.9g} to {:.9g} GeV, and the integral needs {:.9g} to {:.9g} GeV{}",
        process_.name, process_.known_from, process_.known_to, cut_, highest_,
        process_.readings.empty() ? "" : ". " + process_.readings.front()));
  }

  void check_past_table(const Result& result, const BeamSpread& spread) const {
    if (result.past_table <= most_past_table) return;
    const double enough = grid_.folded ? std::exp(shift_ / 2) : 1 + 5 * spread.of_sqrt_s();
    throw ArgumentError(fmt::format(
        "{} covers masses from {:.9g} to {:.9g} GeV, and at sqrt(s) = {:g} GeV the energy spread "
        "takes {:.3g}% of the result from above that. Extend the table to {:.6g} GeV",
        process_.name, process_.known_from, process_.known_to, result.sqrt_s,
        100 * result.past_table,
        result.sqrt_s * (enough * result.sqrt_s > process_.known_to
                             ? enough
                             : std::exp((high_ - lambda_of(highest_)) / 2))));
  }

  void check_continued(const Integral& total, const Result& result) const {
    if (!std::isfinite(total.size + total.sum.error))
      throw RangeError("the integral of sigma overflows");
    if (continued_error * total.continued <= 0.9 * result.allowed_error * total.size) return;
    throw RangeError(fmt::format(
        "grid {}: at sqrt(s) = {:g} GeV the integral depends on masses below {:.4g} GeV, where x "
        "is under the grid's x_min = {:g}. Give a {} above that, or build with a lower x_min",
        grid_.name, result.sqrt_s, result.sqrt_s * std::sqrt(grid_.x_min * std::exp(shift_)),
        grid_.x_min, spell::parameter("min_mass")));
  }

  const Metadata& grid_;
  const Process& process_;
  const Request& request_;
  std::vector<double> born_;
  double cut_;
  /// λ is ln ŝ over the square of the lowest energy.
  double lowest_;
  double highest_;
  double shift_;
  /// The highest λ that any collision reaches.
  double high_ = 0;
  /// Empty if no energy reaches the cut.
  std::optional<Piecewise> bare_;
  std::optional<LuminosityOfScale> all_;
  std::optional<LuminosityOfScale> isr_alone_;
  /// Empty unless μ is √ŝ.
  std::vector<Layer> layers_;
  /// Empty where it depends on the energy.
  std::shared_ptr<const Smeared> smeared_;
  /// Empty for a folded grid.
  std::optional<Luminosity> without_isr_;
};

void add_term(Result& sum, const Result& term) {
  sum.born += term.born;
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
  const std::vector<Term> terms =
      helicity_terms(grid.metadata(), process, request.partons, request.polarisation);
  std::vector<Result> results(request.energies.size());
  std::atomic<std::size_t> done = 0;
  const auto step = [&] {
    const auto steps = static_cast<double>(terms.size() * (results.size() + 1));
    if (request.progress) request.progress(static_cast<double>(++done) / steps);
  };
  for (const Term& term : terms) {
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
