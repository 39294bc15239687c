#include "tools/jobs/fit/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "formats/svg/figure.hpp"

namespace beamgrid::fit {
namespace {

/// How a panel shows a fraction y: the logarithm of 1-y or of y, or y itself near the peak.
enum class View { loss, photon, peak };

struct Window {
  View view;
  double low;
  double high;

  double coordinate(double y) const {
    if (view == View::peak) return y;
    return std::log(view == View::loss ? 1 - y : y);
  }
  double shown(double coordinate) const {
    return view == View::peak ? coordinate : std::exp(coordinate);
  }
};

/// The bins inside the window, joined until each is wide enough and holds a few events.
Projection joined(const Projection& fine, const Window& window) {
  const double least_width =
      std::abs(window.coordinate(window.high) - window.coordinate(window.low)) / 45;
  Projection wide;
  double observed = 0;
  double expected = 0;
  for (std::size_t i = 0; i < fine.observed.size(); ++i) {
    if (fine.edges[i] < window.low || fine.edges[i + 1] > window.high) continue;
    if (wide.edges.empty() && fine.observed[i] == 0) continue;
    if (wide.edges.empty()) wide.edges.push_back(fine.edges[i]);
    observed += fine.observed[i];
    expected += fine.expected[i];
    const double width =
        window.coordinate(fine.edges[i + 1]) - window.coordinate(wide.edges.back());
    const bool narrow =
        std::abs(width) < least_width && fine.edges[i + 1] - wide.edges.back() < 0.05;
    if (narrow || observed < 5) continue;
    wide.edges.push_back(fine.edges[i + 1]);
    wide.observed.push_back(std::exchange(observed, 0));
    wide.expected.push_back(std::exchange(expected, 0));
  }
  return wide;
}

plot::Panel spectrum_panel(const Projection& fine, const Window& window, const std::string& symbol,
                           const std::string& title) {
  const double events = std::accumulate(fine.observed.begin(), fine.observed.end(), 0.0);
  const Projection wide = joined(fine, window);
  plot::Series data{"events", plot::Style::points, {}, {}, {}, plot::black};
  plot::Series model{"fit", plot::Style::steps, {}, {}, {}, 0};
  plot::Series ratio{"", plot::Style::points, {}, {}, {}, plot::black};
  for (std::size_t i = 0; i < wide.observed.size(); ++i) {
    const double from = window.coordinate(wide.edges[i]);
    const double to = window.coordinate(wide.edges[i + 1]);
    const double scale = 1 / (events * std::abs(to - from));
    data.x.push_back(window.shown((from + to) / 2));
    data.y.push_back(scale * wide.observed[i]);
    data.error.push_back(scale * std::sqrt(wide.observed[i]));
    if (i == 0) model.x.push_back(window.shown(from));
    model.x.push_back(window.shown(to));
    model.y.push_back(scale * wide.expected[i]);
    ratio.y.push_back(wide.observed[i] / wide.expected[i]);
    ratio.error.push_back(std::sqrt(wide.observed[i]) / wide.expected[i]);
  }
  ratio.x = data.x;

  const bool log = window.view != View::peak;
  const std::string variable = window.view == View::loss ? "1 − " + symbol : symbol;
  plot::Panel panel{
      title, {variable, log}, {log ? fmt::format("dP / d ln({})", variable) : "density", log}};
  if (data.x.empty()) return panel;
  if (log) panel.y.min = *std::min_element(data.y.begin(), data.y.end()) / 3;
  panel.series = {model, data};
  panel.ratio.y.label = "events / fit";
  panel.ratio.y.min = 0.7;
  panel.ratio.y.max = 1.3;
  panel.ratio.series = {ratio};
  return panel;
}

/// In the spline's variable. The peak, which has no width, is drawn as a strip below 0.
std::vector<double> map_edges(const ChannelData& data, Beam side) {
  const bool photon = is_photon(data.channel, side);
  const std::optional<SmearedPeak>& smeared = data.marginal[side].smeared_peak();
  std::vector<double> edges = data.coarse.all.edges[side];
  if (!photon) edges.front() = edges[1];
  edges.back() = photon || smeared ? edges[edges.size() - 2] : 1;
  for (double& edge : edges) edge = std::cbrt(photon ? edge : 1 - edge);
  if (!photon && !smeared) edges.back() = -0.04 * edges.front() - 1e-3;
  return edges;
}

plot::Panel residual_panel(const ChannelFit& channel, const Histogram& expected,
                           const std::string& title) {
  const Histogram& observed = channel.data.coarse.all;
  const std::vector<double> mu = expected.merged(observed.edges).counts;
  const auto label = [&](Beam side, const char* symbol) {
    return is_photon(channel.data.channel, side) ? fmt::format("({})^{{1/3}}", symbol)
                                                 : fmt::format("(1 − {})^{{1/3}}", symbol);
  };
  plot::Panel panel{title, {label(Beam::plus, "y_{+}")}, {label(Beam::minus, "y_{−}")}};
  panel.heat_map = {map_edges(channel.data, Beam::plus), map_edges(channel.data, Beam::minus), {}};
  for (std::size_t i = 0; i < mu.size(); ++i) {
    const double n = observed.counts[i];
    // Anscombe's residual, which stays near normal where events are few.
    const double pull = 1.5 * (std::pow(n, 2.0 / 3) - std::pow(mu[i], 2.0 / 3)) /
                        std::pow(std::max(mu[i], 1e-3), 1.0 / 6);
    panel.heat_map.values.push_back(n == 0 && mu[i] < 1 ? std::nan("") : pull);
  }
  panel.colour = {"(events − fit) / σ", false, -5, 5};
  panel.diverging = true;
  return panel;
}

void add_panels(const ChannelFit& channel, std::vector<plot::Panel>& panels,
                std::vector<plot::Panel>& peaks) {
  const ChannelData& data = channel.data;
  const Histogram& observed = data.fine.all;
  const Histogram expected = predict(channel.model, observed.edges, observed.total(), 1);
  const std::string name(name_of(data.channel));
  const Projection root = root_projection(observed, expected);
  const PerBeam<std::string> symbol{"y_{+}", "y_{−}"};
  const std::string root_symbol = "√(y_{+}y_{−})";

  SmearedPeak both{1, 1};
  for (const Beam side : both_beams) {
    const Projection along = beam_projection(observed, expected, side);
    const std::optional<SmearedPeak>& smeared = data.marginal[side].smeared_peak();
    const std::string title = name + (side == Beam::minus ? ": beam −" : ": beam +");
    const double highest = smeared ? std::min(1 - smeared->sigma, smeared->centre) : 1 - 1e-6;
    const Window window = is_photon(data.channel, side) ? Window{View::photon, 1e-8, 1}
                                                        : Window{View::loss, 0, highest};
    panels.push_back(spectrum_panel(along, window, symbol[side], title));
    if (!smeared || data.channel != Channel::ee) continue;
    const double margin = (smeared->high - smeared->low) / 8;
    const Window peak{View::peak, smeared->low - 2 * margin, smeared->high + margin};
    peaks.push_back(spectrum_panel(along, peak, symbol[side], title + ", the peak"));
    both = {std::min(both.low, peak.low), std::max(both.high, peak.high)};
  }
  const Window window = data.channel == Channel::ee
                            ? Window{View::loss, 0, 1 - std::max((1 - both.low) / 8, 1e-5)}
                            : Window{View::photon, 1e-5, 1};
  panels.push_back(spectrum_panel(root, window, root_symbol, name + ": both beams"));
  panels.push_back(residual_panel(channel, expected, name + ": residuals"));
  if (both.low == both.high) return;
  peaks.push_back(spectrum_panel(root, {View::peak, both.low, both.high}, root_symbol,
                                 name + ": both beams, the peak"));
}

}  // namespace

std::string fit_figure(const Fit& fit, const std::string& name) {
  plot::Figure figure;
  figure.title = fmt::format("{}: the fit is {}", plot::verbatim(name), fit.verdict());
  std::vector<plot::Panel> peaks;
  for (const ChannelFit& channel : fit.channels) add_panels(channel, figure.panels, peaks);
  figure.panels.insert(figure.panels.end(), peaks.begin(), peaks.end());
  figure.columns = figure.panels.size() > 4 ? 4 : 2;
  figure.frame_width = 440;
  figure.frame_height = 280;
  return plot::to_svg(figure);
}

}  // namespace beamgrid::fit
