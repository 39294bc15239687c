#include "tools/physics/fit/marginal.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace beamgrid::fit {
namespace {

/// How far from y = 1 a peak may lie before the energy is called wrong. Tracked bunches reach 1%.
constexpr double largest_offset = 0.02;
/// Up to this share of the events may be outliers, which are ignored in locating the peak.
constexpr double stray_share = 1e-3;
/// The full width of a Gaussian at a quarter of its height, in σ: 4 √(ln 2).
constexpr double quarter_width = 3.33;

/// The inverse of a rising function that is linear between the points (x_i, f_i).
double inverse(const std::vector<double>& x, const std::vector<double>& f, double value) {
  const std::size_t i = bin_of(f, value);
  const double rise = f[i + 1] - f[i];
  return std::lerp(x[i], x[i + 1], rise > 0 ? std::clamp((value - f[i]) / rise, 0.0, 1.0) : 0);
}

}  // namespace

Marginal::Marginal(const Sample& sample, Beam beam, bool photon)
    : photon_(photon),
      moments_(sample.moments[beam]),
      edges_(sample.all.edges[beam]),
      cumulative_(edges_.size()),
      peak_(bin_of(edges_, 1)) {
  const std::vector<double> counts = sample.all.marginal(beam);
  std::partial_sum(counts.begin(), counts.end(), cumulative_.begin() + 1);
  if (photon) return;
  // The beam has a spread if its peak spills over y = 1. For events, those above the bin of y = 1
  // must outnumber half of those in it. A histogram's bin may be wider than the spread, so there it
  // is enough that they are more than outliers.
  const bool straddles =
      above_peak() > std::max(sample.binned ? 0 : counts[peak_] / 2, stray_share * events());
  // A tracked bunch may lie wholly below its nominal energy.
  const bool falls_short =
      moments_.highest < edges_[peak_] && densest_tenth().first > 1 - largest_offset;
  if (straddles || falls_short) smeared_ = outline_peak();
}

double Marginal::below(double y) const {
  return inverse(cumulative_, edges_, y);
}

/// The y below which `count` events lie.
double Marginal::quantile(double count) const {
  return inverse(edges_, cumulative_, count);
}

/// The narrowest range of y that holds a tenth of the events, in the upper half of the spectrum.
std::pair<double, double> Marginal::densest_tenth() const {
  std::pair<double, double> best{0, top_edge};
  const double floor = quantile((1 - stray_share) * events()) / 2;
  for (int percent = 0; percent < 90; ++percent) {
    const double low = quantile((percent + 0.5) / 100 * events());
    const double high = quantile((percent + 10.5) / 100 * events());
    if (low >= floor && high - low < best.second - best.first) best = {low, high};
  }
  return best;
}

SmearedPeak Marginal::outline_peak() const {
  // The densest tenth of the events gives the peak's height, and a unit of width. `low` and `high`
  // are the outermost y at which the density is a quarter of that height. The scan for them covers
  // 30 widths each way, because a peak may have two summits with a valley between. It ignores
  // losses over 20%, which no spread gives.
  constexpr int steps = 8;
  constexpr int widths = 30;
  constexpr double lowest = 0.8;
  const auto [start, end] = densest_tenth();
  const double width = end - start;
  double low = start;
  double high = end;
  for (int step = -steps * widths; step <= steps * widths; ++step) {
    const double y = (start + end) / 2 + step * width / steps;
    const double in_a_width = 2 * (below(y + width / 4) - below(y - width / 4));
    if (in_a_width < events() / 10 / 4 || y < lowest * start) continue;
    low = std::min(low, y);
    high = std::max(high, y);
  }
  // The upper flank reaches to all but the last 1e-5 of the events. The lower one hides under the
  // losses: it is taken to be as long, but no longer than a Gaussian's. In units of high - low:
  constexpr double shortest_flank = 0.06;
  constexpr double gaussian_flank = 0.8;
  constexpr double longest_flank = 3;
  const double top = quantile(events() - std::max(0.5, 1e-5 * events()));
  const double full = high - low;
  const double flank = std::clamp((top - high) / full, shortest_flank, longest_flank);
  return {std::max(low - std::min(flank, gaussian_flank) * full, low / 2),
          std::min(high + flank * full, top_edge / 2), (low + high) / 2, full / quarter_width};
}

std::optional<double> Marginal::misplaced_peak() const {
  // The highest energy is a δ peak if so many events share it. Under a spread it takes more, since
  // a macro-particle that collides often makes a small peak too.
  constexpr double fewest_in_peak = 5;
  constexpr double share_under_spread = 0.02;
  const double share = moments_.share_at_highest;
  const bool sharp =
      share > (smeared_ ? share_under_spread : stray_share) && share * events() > fewest_in_peak;
  if (sharp && bin_of(edges_, moments_.highest) != peak_) return moments_.highest;
  const double top = std::min(quantile((1 - stray_share / 2) * events()), moments_.highest);
  if (!smeared_) return top < 1 - largest_offset ? std::optional(top) : std::nullopt;
  if (smeared_->sigma >= widest_spread) return top;
  const double offset = std::abs(smeared_->centre - 1);
  const bool far =
      offset > std::clamp(largest_offset, smeared_->sigma, quarter_width * smeared_->sigma);
  return far ? std::optional(std::min(smeared_->centre, top)) : std::nullopt;
}

double Marginal::visible() const {
  if (photon_) return top_edge;
  return smeared_ ? smeared_->low : edges_[peak_];
}

/// Quantiles of y, from the softest emission (step 0) to the hardest. The share of the emissions
/// that are harder still falls as a power, so that the far tail gets steps of its own.
double Marginal::emission(int step, int steps) const {
  constexpr double power = 2.5;
  const double harder = std::pow(1 - static_cast<double>(step) / steps, power) * radiated();
  if (!photon_) return std::min(quantile(harder), edges_[peak_]);
  return step < steps ? quantile(events() - harder) : std::min(moments_.highest, 1.0);
}

std::vector<double> Marginal::across(const SmearedPeak& peak, int steps) const {
  // The peak is cut into 100 equal slices, and slice i, with n_i events, gets the measure
  //
  //     1/100 + 0.7 n_i / Σn + 0.7 c_i / Σc,      c_i = max(0, |√n_(i+1) - √n_(i-1)| - 2).
  //
  // Each interval takes an equal share of the sum. The second term makes intervals short where the
  // peak is high, and the third where it is steep by more than three times the noise of √n.
  constexpr int slices = 100;
  constexpr double noise = 2;
  constexpr double weight = 0.7;
  std::vector<double> ends{peak.low};
  std::vector<double> held;
  for (int i = 0; i < slices; ++i) {
    ends.push_back(std::lerp(peak.low, peak.high, (i + 1.0) / slices));
    held.push_back(below(ends[i + 1]) - below(ends[i]));
  }
  std::vector<double> change(slices);
  for (int i = 0; i < slices; ++i) {
    const double after = std::sqrt(held[std::min(i + 1, slices - 1)]);
    change[i] = std::max(0.0, std::abs(after - std::sqrt(held[std::max(i - 1, 0)])) - noise);
  }
  // The sums start above 0, so that one noisy slice can't draw all the points to itself.
  const double all_held = std::accumulate(held.begin(), held.end(), 1.0);
  const double all_change = std::accumulate(change.begin(), change.end(), 5 * noise);
  std::vector<double> measure{0};
  for (int i = 0; i < slices; ++i) {
    measure.push_back(measure.back() + 1.0 / slices +
                      weight * (held[i] / all_held + change[i] / all_change));
  }
  std::vector<double> points;
  for (int step = 0; step <= steps; ++step) {
    points.push_back(inverse(ends, measure, measure.back() * step / steps));
  }
  return points;
}

std::vector<double> Marginal::coarse_edges() const {
  // 3 N^(1/4) bins an axis leave √N / 9 events in a cell. The limits bound the time of a fit.
  constexpr int bins_in_peak = 34;
  const int most_bins = smeared_ ? 32 : 52;
  const int bins = std::clamp(static_cast<int>(3 * std::pow(radiated(), 0.25)), 4, most_bins);
  std::vector<double> wanted;
  for (int i = 1; i < bins; ++i) wanted.push_back(emission(i, bins));
  if (photon_) {
    // Edges at the quantiles 4^-3 to 4^-7. Without them one bin would hold all the softest photons,
    // and nothing would fix the profile's shape inside it.
    for (int k = 3; k <= 7; ++k) wanted.push_back(quantile(events() / std::pow(4, k)));
  } else if (smeared_) {
    for (const double y : across(*smeared_, bins_in_peak)) wanted.push_back(y);
  } else {
    wanted.push_back(edges_[peak_]);
  }

  std::vector<double> edges{0, top_edge};
  for (const double y : wanted) {
    const std::size_t bin = bin_of(edges_, y);
    const double edge = edges_[y - edges_[bin] < edges_[bin + 1] - y ? bin : bin + 1];
    if (edge < 1 || (smeared_ && !photon_)) edges.push_back(edge);
  }
  // An empty bin past the hardest emission keeps the fit from putting anything there.
  const double end = edges_[bin_of(edges_, emission(1, 1)) + (photon_ ? 1 : 0)];
  if (end < 1) edges.push_back(end);
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

std::vector<double> Marginal::knots() const {
  // 3 intervals for 1000 emissions, and 7 for 200,000. A photon spectrum is smoother.
  const int most = photon_ ? 5 : 7;
  const int intervals = std::clamp(static_cast<int>(1.7 * std::log10(1 + radiated()) - 2), 1, most);
  // A knot is dropped if it is closer to the last than 4% of its distance from the nearer end of t.
  // The knot at the hardest emission is dropped above t = 0.9, where the end t = 1 serves for it.
  constexpr double relative_gap = 0.04;
  constexpr double highest_at_end = 0.9;
  const double peak = smeared_ ? std::min(smeared_->centre, 1.0) : 1;
  std::vector<double> knots{0};
  // A simulation makes no photons below some tiny energy. A long run shows that cut, and this knot
  // lets the profile follow it. It lies at y = 8e-9, below a grid's usual range, so it costs the
  // grid no cells.
  constexpr double enough_soft_photons = 1000;
  if (photon_ && below(std::pow(least_knot_gap, 3)) > enough_soft_photons)
    knots.push_back(least_knot_gap);
  // Under a spread, the first knot stands where losses start to show.
  for (int i = smeared_ && !photon_ ? 0 : 1; i <= intervals; ++i) {
    const double y = i == 0 ? visible() : emission(i, intervals);
    const double t = rounded_knot(std::cbrt(photon_ ? y : 1 - y / peak));
    const double gap = least_knot_gap + relative_gap * std::min(t, 1 - t);
    if (t > knots.back() + gap && t < (i < intervals ? 1 - gap : highest_at_end)) {
      knots.push_back(t);
    }
  }
  knots.push_back(1);
  return knots;
}

}  // namespace beamgrid::fit
