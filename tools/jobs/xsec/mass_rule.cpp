#include "tools/jobs/xsec/mass_rule.hpp"

#include <algorithm>

#include "tools/physics/luminosity/collision.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::xsec {

MassRule::MassRule(const Grid& grid, const Request& request, double lowest, bool with_isr)
    : request_(request),
      lowest_(lowest),
      follows_mass_(request.mu_is_mass && with_isr && grid.metadata().has_isr) {
  using namespace luminosity;
  const Metadata& metadata = grid.metadata();
  const Terms terms(grid, request.partons, with_isr ? Losses::all : Losses::beams_alone);
  const double highest = std::ranges::max(request.energies);
  const BeamSpread spread = request.spread_at(highest, metadata);
  const double shift = folding_shift(metadata);
  const double top = highest * std::exp((reach(kernels_of(spread)) + shift) / 2);
  windows_ = windows_for(grid, terms.has_isr ? request.scales(metadata) : std::vector{1.0});
  if (follows_mass_ && lowest < highest) {
    check_lowest_scale(metadata, request.mu_at(lowest));
    windows_ = windows_between(grid, std::max(request.mu_at(lowest), std::sqrt(metadata.mu2_min)),
                               std::min(request.mu_at(top), std::sqrt(metadata.mu2_max)));
  }
  std::vector<double> scales;
  for (const ScaleWindow& window : windows_)
    scales.insert(scales.end(), window.nodes.begin(), window.nodes.end());
  spectra_.resize(scales.size());
  // In whole steps, so that a small change of the energy or the spread moves no panel.
  const double tau_min = std::exp2(std::floor(std::log2(0.99 * std::pow(lowest / top, 2))));
  parallel_for(scales.size(), request.threads, [&](std::size_t k) {
    spectra_[k] = std::make_unique<MassSpectrum>(
        tabulate_luminosity(terms, Scale::from_mu(scales[k]), tau_min), spread, shift);
    if (request.progress) request.progress(0);
  });
}

MassRule::AtEnergy MassRule::at(double sqrt_s) const {
  AtEnergy rule;
  rule.sqrt_s_ = sqrt_s;
  rule.mu_factor_ = request_.mu_factor;
  const double mu = request_.mu_at(sqrt_s);
  const std::size_t own = luminosity::window_of(windows_, mu);
  std::size_t first = 0;
  double low = lowest_;
  for (std::size_t w = 0; w < windows_.size(); first += windows_[w++].nodes.size()) {
    const luminosity::ScaleWindow& window = windows_[w];
    const auto spectra = std::span(spectra_).subspan(first, window.nodes.size());
    if (follows_mass_) {
      const double high =
          w + 1 < windows_.size() ? std::max(low, window.high / request_.mu_factor) : HUGE_VAL;
      for (std::size_t k = 0; k < spectra.size(); ++k)
        rule.parts_.push_back({spectra[k].get(), low, high, &window, k});
      low = high;
    } else if (w == own) {
      std::vector<double> weights(spectra.size());
      for (std::size_t k = 0; k < weights.size(); ++k) weights[k] = window.weight(k, mu);
      if (spectra.size() > 1)
        rule.sum_ = std::make_unique<luminosity::MassSpectrum>(spectra, weights);
      rule.parts_.push_back(
          {(rule.sum_ ? rule.sum_ : spectra[0]).get(), low, HUGE_VAL, nullptr, 0});
    }
  }
  return rule;
}

double MassRule::AtEnergy::between(double low, double high) const {
  double sum = 0;
  for_nodes(low, high, [&](double weight, double) { sum += weight; });
  return sum;
}

}  // namespace beamgrid::xsec
