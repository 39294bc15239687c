#include "tools/fit/survey.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace beamgrid::fit {
namespace {

/// How far from y = 1 the top of a spectrum may lie before the energy is called wrong.
constexpr double largest_offset = 0.02;
constexpr int bins_in_hump = 34;
constexpr double fewest_in_bin = 5;

}  // namespace

BeamSurvey::BeamSurvey(const Sample& sample, Beam beam, bool photon)
    : photon_(photon),
      moments_(sample.moments[beam]),
      edges_(sample.all.edges[beam]),
      cumulative_(edges_.size()),
      peak_(bin_of(edges_, 1)) {
  const std::vector<double> counts = sample.all.marginal(beam);
  std::partial_sum(counts.begin(), counts.end(), cumulative_.begin() + 1);
  if (photon) return;
  const bool straddles = above_peak() > std::max(counts[peak_] / 2, 1e-3 * events());
  // A tracked bunch may lie wholly below its nominal energy.
  const bool falls_short = moments_.highest < std::min(1 - 1e-4, edges_[peak_]) &&
                           densest_tenth().first > 1 - largest_offset;
  if (straddles || falls_short) hump_ = find_hump();
}

double BeamSurvey::below(double y) const {
  const std::size_t bin = bin_of(edges_, y);
  const double share = std::clamp((y - edges_[bin]) / (edges_[bin + 1] - edges_[bin]), 0.0, 1.0);
  return std::lerp(cumulative_[bin], cumulative_[bin + 1], share);
}

/// The y below which `count` events lie.
double BeamSurvey::quantile(double count) const {
  const std::size_t bin = bin_of(cumulative_, count);
  const double held = cumulative_[bin + 1] - cumulative_[bin];
  const double share = held > 0 ? std::clamp((count - cumulative_[bin]) / held, 0.0, 1.0) : 0;
  return std::lerp(edges_[bin], edges_[bin + 1], share);
}

/// The narrowest range of y that holds a tenth of the events.
std::pair<double, double> BeamSurvey::densest_tenth() const {
  std::pair<double, double> best{0, top_edge};
  const double floor = quantile(0.999 * events()) / 2;
  for (int percent = 0; percent < 90; ++percent) {
    const double low = quantile((percent + 0.5) / 100 * events());
    const double high = quantile((percent + 10.5) / 100 * events());
    if (low >= floor && high - low < best.second - best.first) best = {low, high};
  }
  return best;
}

Hump BeamSurvey::find_hump() const {
  const auto [start, end] = densest_tenth();
  const double width = std::max(end - start, 1e-9);
  // The outermost places where the density is a quarter of its highest.
  double low = start;
  double high = end;
  for (int step = -240; step <= 240; ++step) {
    const double y = (start + end) / 2 + step * width / 8;
    const double share = (below(y + width / 4) - below(y - width / 4)) / events();
    if (share < 0.1 / 2 / 4 || y < 0.8 * start) continue;
    low = std::min(low, y);
    high = std::max(high, y);
  }
  const double top = quantile(events() - std::max(0.5, 1e-5 * events()));
  const double flank = std::clamp(top - high, 0.06 * (high - low), 3 * (high - low));
  // The lower flank hides under the losses. It is taken to be as long as the upper one, but no
  // longer than a Gaussian's: a longer one can't be told from them.
  const double lower_flank = std::min(flank, 0.8 * (high - low));
  constexpr double quarter_width_in_sigmas = 3.33;
  return {std::max(low - lower_flank, low / 2), std::min(high + flank, 2.0), (low + high) / 2,
          (high - low) / quarter_width_in_sigmas};
}

std::optional<double> BeamSurvey::misplaced_peak() const {
  // Under a spread a macro-particle that collides often makes a small peak too.
  const double share = moments_.share_at_highest;
  const bool sharp = share > (hump_ ? 0.02 : 0.001) && share * events() > 5;
  if (sharp && bin_of(edges_, moments_.highest) != peak_) return moments_.highest;
  const double top = std::min(quantile(0.9995 * events()), moments_.highest);
  if (!hump_) return top < 1 - largest_offset ? std::optional(top) : std::nullopt;
  const double offset = std::abs(hump_->centre - 1);
  const bool far = offset > std::max(largest_offset, hump_->sigma) || offset > 3.5 * hump_->sigma;
  if (!far && hump_->sigma < 0.1) return std::nullopt;
  return hump_->sigma < 0.1 ? std::min(hump_->centre, top) : top;
}

double BeamSurvey::visible() const {
  if (photon_) return top_edge;
  return hump_ ? hump_->low : edges_[peak_];
}

/// A ladder from the softest emission (step 0) to the hardest (step 1). Its rungs share the events
/// out, and reach far into the tail too: step = 1 - 0.45 S - 0.55 S^(1/4), for the share S beyond.
double BeamSurvey::rung(double step) const {
  double low = 0;
  double high = 1;
  for (int halving = 0; halving < 50; ++halving) {
    const double root = (low + high) / 2;
    (1 - 0.45 * std::pow(root, 4) - 0.55 * root > step ? low : high) = root;
  }
  const double beyond = std::pow(low, 4) * radiated();
  return quantile(photon_ ? events() - beyond : beyond);
}

/// The y of the hardest emission.
double BeamSurvey::farthest() const {
  return photon_ ? std::min(moments_.highest, 1.0) : std::min(quantile(0), edges_[peak_]);
}

std::vector<double> BeamSurvey::across(const Hump& hump, int steps) const {
  constexpr int slices = 100;
  const auto edge = [&](double i) { return std::lerp(hump.low, hump.high, i / slices); };
  std::vector<double> held(slices);
  for (int i = 0; i < slices; ++i) held[i] = below(edge(i + 1)) - below(edge(i));
  // The change of the density around each slice, less what noise gives.
  std::vector<double> change(slices);
  for (int i = 0; i < slices; ++i) {
    const double after = std::sqrt(held[std::min(i + 1, slices - 1)]);
    change[i] = std::max(0.0, std::abs(after - std::sqrt(held[std::max(i - 1, 0)])) - 2);
  }
  const double all_held = std::accumulate(held.begin(), held.end(), 1.0);
  const double all_change = std::accumulate(change.begin(), change.end(), 10.0);
  std::vector<double> length{0};
  for (int i = 0; i < slices; ++i) {
    length.push_back(length.back() + 1.0 / slices + 0.7 * held[i] / all_held +
                     0.7 * change[i] / all_change);
  }
  std::vector<double> points;
  for (int step = 0; step <= steps; ++step) {
    const double wanted = length.back() * step / steps;
    const std::size_t i = bin_of(length, wanted);
    const double share = (wanted - length[i]) / (length[i + 1] - length[i]);
    points.push_back(edge(static_cast<double>(i) + share));
  }
  return points;
}

std::vector<double> BeamSurvey::coarse_edges() const {
  std::vector<double> wanted;
  const int rungs =
      std::clamp(static_cast<int>(3 * std::pow(radiated(), 0.25)), 4, hump_ ? 32 : 52);
  for (int i = 1; i < rungs; ++i) wanted.push_back(rung(static_cast<double>(i) / rungs));
  // The softest photons get bins of their own, or the fit could gather them anywhere near y = 0.
  for (const double share : {1e-4, 4e-4, 0.0015, 0.005, 0.015}) {
    if (photon_) wanted.push_back(quantile(share * events()));
  }
  if (!photon_ && !hump_) wanted.push_back(edges_[peak_]);
  if (!photon_ && hump_) {
    for (const double y : across(*hump_, bins_in_hump)) wanted.push_back(y);
  }
  std::sort(wanted.begin(), wanted.end());

  std::vector<double> edges{0};
  const double last = hump_ && !photon_ ? edges_[edges_.size() - 2] : edges_[peak_];
  for (const double y : wanted) {
    const std::size_t bin = bin_of(edges_, y);
    const double edge = edges_[y - edges_[bin] < edges_[bin + 1] - y ? bin : bin + 1];
    const bool sparse = below(edge) - below(edges.back()) < fewest_in_bin;
    if (edge > edges.back() && edge <= last && (!sparse || y >= visible())) edges.push_back(edge);
  }
  // An empty bin past the hardest emission keeps the fit from putting anything there.
  const std::size_t end = bin_of(edges_, farthest()) + (photon_ ? 1 : 0);
  if (edges_[end] < 1) edges.push_back(edges_[end]);
  edges.push_back(top_edge);
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

std::vector<double> BeamSurvey::knots() const {
  const int intervals =
      std::clamp(static_cast<int>(1.7 * std::log10(1 + radiated()) - 2), 1, photon_ ? 5 : 7);
  const double peak = hump_ ? std::min(hump_->centre, 1.0) : 1;
  std::vector<double> knots{0};
  for (int i = hump_ && !photon_ ? 0 : 1; i <= intervals; ++i) {
    const double y = i < intervals ? rung(static_cast<double>(i) / intervals) : farthest();
    const double t = std::cbrt(photon_ ? y : 1 - (i == 0 ? visible() : y) / peak);
    const double rounded = std::round(1e4 * t) / 1e4;
    const double gap = 0.002 + 0.04 * std::min(rounded, 1 - rounded);
    if (rounded > knots.back() + gap && rounded < (i < intervals ? 0.998 : 0.9)) {
      knots.push_back(rounded);
    }
  }
  knots.push_back(1);
  return knots;
}

double BeamSurvey::rough_slope() const {
  // For t³ distributed as t^-2 exp(p t³), the mean is -1/(3p).
  const double reach = std::max(photon_ ? farthest() : 1 - farthest(), 1e-6);
  const double mean = photon_ ? 1 - moments_.mean_loss : 2 * moments_.mean_loss;
  return -std::min(1 / (3 * std::max(mean, 1e-9)), 10 / reach);
}

}  // namespace beamgrid::fit
