#include "tools/xsec/mass_rule.hpp"

#include <algorithm>

#include "tools/luminosity/collision.hpp"
#include "tools/numerics/parallel.hpp"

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
  auto spectrum = spectra_.begin();
  double low = lowest_;
  for (std::size_t w = 0; w < windows_.size(); ++w) {
    const luminosity::ScaleWindow& window = windows_[w];
    const double high = follows_mass_ && w + 1 < windows_.size()
                            ? std::max(low, window.high / request_.mu_factor)
                            : HUGE_VAL;
    for (std::size_t k = 0; k < window.nodes.size(); ++k, ++spectrum) {
      if (follows_mass_ || w == own)
        rule.parts_.push_back({spectrum->get(), low, high, window.weight(k, mu),
                               follows_mass_ ? &window : nullptr, k});
    }
    if (follows_mass_) low = high;
  }
  return rule;
}

double MassRule::AtEnergy::between(double low, double high) const {
  double sum = 0;
  for_nodes(low, high, [&](double weight, double) { sum += weight; });
  return sum;
}

}  // namespace beamgrid::xsec
